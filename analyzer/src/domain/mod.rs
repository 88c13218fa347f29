//! The lattices: values, strings, objects and the heap. They know neither syntax nor the browser.

mod heap;
mod object;
pub(crate) mod strings;
mod value;

pub(crate) use heap::{Heap, Passed};
pub(crate) use object::{Key, Object, ScopeId, Slot};
pub(crate) use value::{Address, Origin, Types, Value};

/// An interned name or string constant.
pub(crate) type Name = ustr::Ustr;
