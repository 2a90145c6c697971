//! Options that a user picks by name, such as a class or a method.

/// One value of an option.
#[derive(Clone, Copy, Debug)]
pub struct Choice<T> {
    pub value: T,
    pub name: &'static str,
    /// Another name that is accepted and not shown.
    pub alias: Option<&'static str>,
    pub help: Option<&'static str>,
}

impl<T> Choice<T> {
    pub(crate) const fn new(value: T, name: &'static str, help: &'static str) -> Self {
        Self { value, name, alias: None, help: Some(help) }
    }
}

pub trait Named: Copy + 'static {
    const CHOICES: &[Choice<Self>];

    /// The value that has this name, in upper or lower case.
    fn named(name: &str) -> Option<Self> {
        let is_meant = |known: &str| known.eq_ignore_ascii_case(name);
        let choice =
            Self::CHOICES.iter().find(|choice| is_meant(choice.name) || choice.alias.is_some_and(is_meant));
        choice.map(|choice| choice.value)
    }
}

/// Defines an enum that is [`Named`], with each variant's help as its documentation.
macro_rules! named_enum {
    ($(#[$attribute:meta])* pub enum $type:ident { $($variant:ident = $name:literal: $help:literal,)* }) => {
        $(#[$attribute])*
        pub enum $type {
            $(#[doc = $help] $variant,)*
        }

        impl $crate::Named for $type {
            const CHOICES: &[$crate::Choice<Self>] = &[$($crate::Choice::new(Self::$variant, $name, $help),)*];
        }
    };
}

pub(crate) use named_enum;
