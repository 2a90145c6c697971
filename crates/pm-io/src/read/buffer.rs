//! The large buffers of the readers, which lie on huge pages where the system has them.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use pm_types::ask_for_huge_pages;

/// The content of a file.
pub(super) fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    let mut bytes = Vec::new();
    // The length is only a hint. That of a pipe is 0.
    bytes.try_reserve_exact(file.metadata().map_or(0, |metadata| metadata.len() as usize))?;
    ask_for_huge_pages(bytes.spare_capacity_mut());
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// An empty vector with room for `len` values.
pub(super) fn with_room<T>(len: usize) -> Vec<T> {
    let mut values = Vec::with_capacity(len);
    ask_for_huge_pages(values.spare_capacity_mut());
    values
}

pub(super) fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Vec<T> {
    let mut values = with_room(items.len());
    values.extend(items);
    values
}
