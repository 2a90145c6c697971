//! Users' files in; JSON, text, CSV, NPY and SVG out.
//!
//! Numbers are kept exactly as they were typed until an arithmetic is chosen. In all
//! files, indices count from 1.
//!
//! ```
//! use pm_io::read::{Document, Options, Typed};
//!
//! let document = Document::from_bytes("pasted", b"a;b\n1,5;2\n3;4\n".to_vec(), Options::default())?;
//! let matrix = document.square_matrix()?;
//! assert_eq!(matrix.labels, Some(vec!["a".into(), "b".into()]));
//! let Typed::Real(a) = matrix.typed(None)? else { panic!("decimals are floats") };
//! assert_eq!(a, ndarray::array![[1.5, 2.0], [3.0, 4.0]]);
//! # Ok::<(), pm_io::read::Error>(())
//! ```

#[doc(hidden)]
pub mod checkpoint;
pub mod read;
#[doc(hidden)]
pub mod shard;
pub mod write;

pub use ndarray;
pub use pm_types;
