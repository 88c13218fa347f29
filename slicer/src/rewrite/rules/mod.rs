//! One rule a file. Each begins with an example, in which `A'` is the label of `A` and `@` is a site.
//! `../snapshots/` holds the exact text.

mod assignment;
mod branch;
mod call;
mod chain;
mod class;
mod destructuring;
mod exception;
mod function;
mod literal;
mod loops;
mod member;
mod module;
mod operator;
mod shortcut;
mod statement;
mod suspension;
mod variable;
mod with;

pub(super) use call::call_offset;
pub(super) use module::shared_bindings;
