//! Baskets as a JSON list of lists, which stands alone or under the key `samples` or `baskets`.

use std::fmt;
use std::io::Read;

use serde::de::{self, DeserializeSeed, Deserializer, Error as _, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Value;

use super::collector::Collector;
use crate::read::error::Fault;

/// Whether a file that starts with `head` is JSON. A file with a flat list or set on each line is not.
pub(super) fn looks_like_json(head: &[u8]) -> bool {
    match head.trim_ascii_start() {
        [b'[', rest @ ..] => rest.trim_ascii_start().starts_with(b"["),
        [b'{', rest @ ..] => {
            rest.trim_ascii_start().starts_with(b"\"")
                && head.windows(2).any(|pair| pair == b"\":" || pair == b" :")
        }
        _ => false,
    }
}

pub(super) fn read(text: impl Read, collector: &mut Collector) -> Result<(), Fault> {
    let mut json = serde_json::Deserializer::from_reader(text);
    let mut visitor = BasketVisitor { collector, fault: None };
    let Err(error) = json.deserialize_any(&mut visitor).and_then(|()| json.end()) else { return Ok(()) };
    let text = error.to_string();
    let cause = text.rsplit_once(" at line ").map_or(&*text, |(cause, _)| cause);
    Err(visitor.fault.unwrap_or_else(|| Fault::new(cause)).located(Some((error.line(), error.column()))))
}

fn spelling<E: de::Error>(item: Value) -> Result<String, E> {
    match item {
        Value::String(name) if !name.trim().is_empty() => Ok(name),
        Value::Number(number) => Ok(number.to_string()),
        _ => Err(E::custom("expected an item, as a number or a name")),
    }
}

/// Hands each basket to the collector as soon as it is parsed.
struct BasketVisitor<'a> {
    collector: &'a mut Collector,
    /// The collector's error, which would lose its hints inside one of serde's.
    fault: Option<Fault>,
}

impl BasketVisitor<'_> {
    fn stop<E: de::Error>(&mut self, fault: Fault) -> E {
        self.fault = Some(fault);
        E::custom("a basket was refused")
    }
}

impl<'de> DeserializeSeed<'de> for &mut BasketVisitor<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, json: D) -> Result<(), D::Error> {
        json.deserialize_seq(self)
    }
}

impl<'de> Visitor<'de> for &mut BasketVisitor<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a list of baskets")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        while let Some(basket) = list.next_element::<Vec<Value>>()? {
            for item in basket {
                self.collector.add(spelling(item)?.as_bytes(), None).map_err(|fault| self.stop(fault))?;
            }
            self.collector.end_basket().map_err(|fault| self.stop(fault))?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> Result<(), A::Error> {
        let mut lists = 0;
        while let Some(key) = object.next_key::<String>()? {
            match key.as_str() {
                "samples" | "baskets" => {
                    object.next_value_seed(&mut *self)?;
                    lists += 1;
                }
                "labels" => {
                    let labels: Option<Vec<Value>> = object.next_value()?;
                    self.collector.listed_labels =
                        labels.map(|labels| labels.into_iter().map(spelling).collect()).transpose()?;
                }
                _ => drop(object.next_value::<IgnoredAny>()?),
            }
        }
        if lists != 1 {
            return Err(A::Error::custom("expected one key `samples` or `baskets` in this object"));
        }
        Ok(())
    }
}
