//! The notation of types in the model: alternatives such as `Array<s>|z`, each a letter or an interface.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Type {
    Undefined,
    Null,
    Boolean,
    Number,
    String,
    BigInt,
    Symbol,
    /// A copy of plain data.
    Data,
    Unknown,
    This,
    /// The type argument of the receiver.
    Element,
    /// With the types of its parameters, parted by `;`.
    Function(&'static str),
    /// With its type argument, or nothing.
    Instance(&'static str, &'static str),
}

pub(crate) fn alternatives(text: &'static str) -> impl Iterator<Item = Type> {
    split_outside_brackets(text, '|').map(|part| {
        let (name, argument) = part.split_once('<').map_or((part, ""), |(name, rest)| (name, &rest[..rest.len() - 1]));
        match name {
            "u" => Type::Undefined,
            "z" => Type::Null,
            "b" => Type::Boolean,
            "n" => Type::Number,
            "s" => Type::String,
            "i" => Type::BigInt,
            "y" => Type::Symbol,
            "d" => Type::Data,
            "?" => Type::Unknown,
            "this" => Type::This,
            "T" => Type::Element,
            "f" => Type::Function(argument),
            _ => Type::Instance(name, argument),
        }
    })
}

impl Type {
    /// Of a function.
    pub(crate) fn parameters(self) -> Option<impl Iterator<Item = &'static str>> {
        let Self::Function(parameters) = self else { return None };
        Some(split_outside_brackets(parameters, ';'))
    }
}

fn split_outside_brackets(text: &'static str, separator: char) -> impl Iterator<Item = &'static str> {
    let mut depth = 0;
    let is_separator = move |character| {
        depth += i32::from(character == '<') - i32::from(character == '>');
        depth == 0 && character == separator
    };
    text.split(is_separator).filter(|part| !part.is_empty())
}
