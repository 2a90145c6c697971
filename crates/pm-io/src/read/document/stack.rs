//! Reading a stack of matrices.

use super::Document;
use crate::read::error::Error;
use crate::read::npy;
use crate::read::options::Form;
use crate::read::stack::StackInput;

impl Document {
    /// The stack of square matrices that the file holds, or `None` unless it is NPY with three axes.
    ///
    /// # Errors
    /// If the file is damaged NPY, or the matrices are not square, or an entry is NaN or infinite.
    #[doc(hidden)]
    pub fn stack(&self) -> Result<Option<StackInput>, Error> {
        if self.options.form != Some(Form::Npy) {
            return Ok(None);
        }
        let mut stack = npy::read_if_stack(&self.binary).map_err(|fault| self.error(fault))?;
        if let Some(stack) = &mut stack {
            self.complete_origin(&mut stack.origin);
        }
        Ok(stack)
    }
}
