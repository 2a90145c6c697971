//! JSON values, which stay raw text until they are needed. That keeps every digit and every place.

use std::fmt;

use serde::Deserialize;
use serde::de::{MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::read::error::{Fault, excerpt};
use crate::read::number::{Flaw, Number};

const NESTING_LIMIT: usize = 128;

/// A value, with the whole text for the places of faults.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    text: &'a str,
    pub(crate) raw: &'a str,
}

/// The members of an object in their order, repeated keys too.
struct Members<'a>(Vec<(String, &'a RawValue)>);

impl<'de> Deserialize<'de> for Members<'de> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Members<'de> {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

pub(crate) struct Object<'a> {
    pub(crate) node: Node<'a>,
    members: Members<'a>,
}

impl<'a> Object<'a> {
    pub(crate) fn get(&self, key: &str) -> Result<Option<Node<'a>>, Fault> {
        let mut found =
            self.members.0.iter().filter(|(name, _)| name == key).map(|(_, raw)| self.node.child(raw));
        match (found.next(), found.next()) {
            (_, Some(again)) => Err(again.fault(format!("the key `{key}` occurs twice"))),
            (first, None) => Ok(first.filter(|node| node.raw != "null")),
        }
    }

    pub(crate) fn require(&self, key: &str) -> Result<Node<'a>, Fault> {
        self.get(key)?.ok_or_else(|| self.node.fault(format!("expected the key `{key}` in this object")))
    }
}

impl<'a> Node<'a> {
    pub(crate) fn root(text: &'a str) -> Result<Self, Fault> {
        check_nesting(text)?;
        // An object's syntax is checked when its members are found, which saves a pass.
        if let Some(raw) = Some(text.trim_ascii()).filter(|raw| raw.starts_with('{')) {
            return Ok(Self { text, raw });
        }
        let raw = serde_json::from_str::<&RawValue>(text).map_err(|error| syntax_fault(text, &error))?.get();
        Ok(Self { text, raw })
    }

    pub(crate) fn child(self, raw: &'a RawValue) -> Self {
        Self { raw: raw.get(), ..self }
    }

    pub(crate) fn fault(self, message: impl ToString) -> Fault {
        Fault::within(self.text, self.raw, message)
    }

    pub(crate) fn parse<T: Deserialize<'a>>(self, expected: &str) -> Result<T, Fault> {
        serde_json::from_str(self.raw).map_err(|_| match serde_json::from_str::<&RawValue>(self.text) {
            Ok(_) => self.fault(format!("expected {expected}, found {}", excerpt(self.raw))),
            Err(error) => syntax_fault(self.text, &error),
        })
    }

    pub(crate) fn list(self, expected: &str) -> Result<impl ExactSizeIterator<Item = Self> + use<'a>, Fault> {
        Ok(self.parse::<Vec<&RawValue>>(expected)?.into_iter().map(move |raw| self.child(raw)))
    }

    /// A list's numbers. If none is quoted or complex, its commas tell them apart with no further pass.
    pub(crate) fn numbers(self, expected: &str) -> Result<Vec<Number>, Fault> {
        let inside = self.raw.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or_default();
        if inside.trim_ascii().is_empty() || ['[', '{', '"'].iter().any(|&start| inside.contains(start)) {
            return self.list(expected)?.map(Self::number).collect();
        }
        let mut numbers = Vec::with_capacity(inside.bytes().filter(|&byte| byte == b',').count() + 1);
        for raw in inside.split(',').map(str::trim_ascii) {
            numbers.push(Number::parse(raw).map_err(|flaw| Self { raw, ..self }.fault(flaw.explain(raw)))?);
        }
        Ok(numbers)
    }

    pub(crate) fn object(self) -> Result<Object<'a>, Fault> {
        Ok(Object { node: self, members: self.parse("an object")? })
    }

    pub(crate) fn number(self) -> Result<Number, Fault> {
        let parse = |text: &str| Number::parse(text).map_err(|flaw| self.fault(flaw.explain(text)));
        match self.raw.as_bytes()[0] {
            b'"' => parse(&self.parse::<String>("a number")?),
            b'{' => {
                let object = self.object()?;
                let part = |key| match object.require(key)?.number()? {
                    Number::Complex(_) => Err(self.fault(format!("`{key}` must be real"))),
                    real => Ok(real),
                };
                Ok(Number::complex(part("re")?, part("im")?))
            }
            _ => parse(self.raw),
        }
    }

    pub(crate) fn count(self) -> Result<usize, Fault> {
        self.number()?
            .to_count()
            .ok_or_else(|| self.fault(format!("expected a size or an index, found {}", excerpt(self.raw))))
    }
}

pub(super) fn check_nesting(text: &str) -> Result<(), Fault> {
    if ['[', '{'].iter().map(|&start| text.matches(start).take(NESTING_LIMIT + 1).count()).sum::<usize>()
        <= NESTING_LIMIT
    {
        return Ok(());
    }
    let (mut depth, mut quoted, mut escaped) = (0_usize, false, false);
    for (place, byte) in text.bytes().enumerate() {
        match byte {
            _ if escaped => escaped = false,
            b'\\' => escaped = true,
            b'"' => quoted = !quoted,
            b'[' | b'{' if !quoted && depth == NESTING_LIMIT => {
                return Err(Fault::within(
                    text,
                    &text[place..],
                    "lists and objects are nested past the limit of 128; a matrix needs 2",
                ));
            }
            b'[' | b'{' if !quoted => depth += 1,
            b']' | b'}' if !quoted => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

/// Python and MATLAB write NaN and Infinity, which JSON does not have.
fn syntax_fault(text: &str, error: &serde_json::Error) -> Fault {
    let line = text.split('\n').nth(error.line().saturating_sub(1)).unwrap_or_default();
    let place = line.floor_char_boundary(error.column().saturating_sub(1));
    let is_break = |letter: char| !letter.is_alphanumeric() && letter != '.';
    let start = line[..place].rsplit(is_break).next().map_or(place, |before| place - before.len());
    let word = line[start..].split(is_break).next().unwrap_or_default();
    let message = match Number::parse(word) {
        Err(flaw @ (Flaw::Missing | Flaw::Shortened)) => flaw.explain(word),
        _ => format!("not valid JSON: {}", error.to_string().split(" at line ").next().unwrap_or_default()),
    };
    Fault::at(error.line(), line[..place].chars().count() + 1, message)
}
