//! Baskets: on each line, the items of one set.

use super::Document;

impl Document {
    /// The items on each line, as they were typed. An empty line before the last basket is an empty one.
    pub fn baskets(&self) -> impl Iterator<Item = Vec<&str>> {
        let guess =
            || [';', '\t', ','].into_iter().find(|&separator| self.text.contains(separator)).unwrap_or(' ');
        let separator = self.options.separator.map_or_else(guess, char::from);
        self.text
            .split('\n')
            .map(move |line| line.split(separator).map(str::trim).filter(|item| !item.is_empty()).collect())
    }
}
