//! Baskets as a list of lists: bare, or under the key `samples` or `baskets`.

use std::fmt;
use std::io::Read;

use serde::de::{DeserializeSeed, Deserializer, Error as _, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::items::Items;
use crate::read::error::Fault;

/// A single list on each line is lines of items.
pub(super) fn is_meant(head: &[u8]) -> bool {
    match head.trim_ascii_start() {
        [b'[', rest @ ..] => rest.trim_ascii_start().starts_with(b"["),
        [b'{', rest @ ..] => {
            rest.trim_ascii_start().starts_with(b"\"")
                && head.windows(2).any(|pair| pair == b"\":" || pair == b" :")
        }
        _ => false,
    }
}

pub(super) fn read(text: impl Read, items: &mut Items) -> Result<(), Fault> {
    let mut json = serde_json::Deserializer::from_reader(text);
    json.deserialize_any(List(items)).and_then(|()| json.end()).map_err(|error| {
        let message = error.to_string();
        Fault::at(
            error.line(),
            error.column(),
            message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause),
        )
    })
}

fn spelling(item: Value) -> Result<String, &'static str> {
    match item {
        Value::String(name) if !name.trim().is_empty() => Ok(name),
        Value::Number(number) => Ok(number.to_string()),
        _ => Err("expected an item, as a number or a name"),
    }
}

struct List<'a>(&'a mut Items);

impl<'de> DeserializeSeed<'de> for List<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for List<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of baskets")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        while let Some(basket) = list.next_element::<Vec<Value>>()? {
            for item in basket {
                self.0
                    .add(spelling(item).map_err(A::Error::custom)?.as_bytes(), None)
                    .map_err(A::Error::custom)?;
            }
            self.0.end_basket().map_err(A::Error::custom)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        let mut lists = 0;
        while let Some(key) = object.next_key::<String>()? {
            match key.as_str() {
                "samples" | "baskets" => lists += object.next_value_seed(List(self.0)).map(|()| 1)?,
                "labels" => {
                    let names = object
                        .next_value::<Option<Vec<Value>>>()?
                        .map(|names| names.into_iter().map(spelling).collect());
                    self.0.names = names.transpose().map_err(A::Error::custom)?;
                }
                _ => drop(object.next_value::<IgnoredAny>()?),
            }
        }
        if lists == 1 {
            Ok(())
        } else {
            Err(A::Error::custom("expected one key `samples` or `baskets` in this object"))
        }
    }
}
