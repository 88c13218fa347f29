//! What the language and the browser offer, as published. `make api-model` writes `model.txt`.
//!
//! A line is an interface: `Name,Parent,Mixin`, then members such as `title:s` and `item(1,n):Node|z`. A method has
//! the number of arguments that it needs, then its parameters. `types.rs` has the notation of types.

mod types;

use std::sync::{LazyLock, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use types::{Type, alternatives};

/// The interface of the names that every realm has.
pub(crate) const GLOBALS: &str = "@globals";

static INTERFACES: LazyLock<FxHashMap<&'static str, Interface>> = LazyLock::new(|| {
    let lines = include_str!("model.txt").lines().filter(|line| !line.starts_with('#'));
    lines.map(Interface::of_line).map(|interface| (interface.name, interface)).collect()
});

#[derive(Debug)]
pub(crate) struct Interface {
    pub(crate) name: &'static str,
    parents: &'static str,
    text: &'static str,
    members: OnceLock<FxHashMap<&'static str, Member>>,
    members_of_subtypes: OnceLock<FxHashMap<&'static str, Vec<Member>>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Member {
    pub(crate) owner: &'static str,
    pub(crate) name: &'static str,
    /// A property's type, or a method's result.
    pub(crate) result: &'static str,
    signature: Option<&'static str>,
}

pub(crate) fn interface(name: &str) -> Option<&'static Interface> {
    INTERFACES.get(name)
}

/// Of any interface.
pub(crate) fn member_names() -> &'static FxHashSet<&'static str> {
    static NAMES: LazyLock<FxHashSet<&'static str>> =
        LazyLock::new(|| INTERFACES.values().flat_map(Interface::own).map(|member| member.name).collect());
    &NAMES
}

pub(crate) fn interface_of_tag(tag: &str) -> &'static str {
    let listed = |map| Some(interface(map)?.member(tag)?.result);
    let known = ["HTMLElementTagNameMap", "SVGElementTagNameMap", "HTMLElementDeprecatedTagNameMap"];
    known.into_iter().find_map(listed).unwrap_or("HTMLElement")
}

/// The interface of the events of a type that the browser sends to such a target.
pub(crate) fn interface_of_event(target: &str, event: &str) -> Option<&'static str> {
    let own = interface(target).into_iter().flat_map(Interface::lineage).map(|it| it.name);
    let mut maps = own.chain(["HTMLMediaElement", "Document", "Window"]).map(|name| format!("{name}EventMap"));
    let declared = maps.find_map(|map| interface(&map)?.member(event))?.result;
    Some(declared.split('<').next().filter(|name| interface(name).is_some()).unwrap_or("Event"))
}

impl Interface {
    fn of_line(line: &'static str) -> Self {
        let (head, text) = line.split_once(' ').unwrap_or((line, ""));
        let (name, parents) = head.split_once(',').unwrap_or((head, ""));
        Self { name, parents, text, members: OnceLock::new(), members_of_subtypes: OnceLock::new() }
    }

    fn own(&self) -> impl Iterator<Item = Member> {
        self.text.split(' ').filter_map(|text| {
            let (head, result) = text.split_once(':')?;
            let method = head.split_once('(').map(|(name, rest)| (name, rest.trim_end_matches(')')));
            let (name, signature) = method.map_or((head, None), |(name, signature)| (name, Some(signature)));
            Some(Member { owner: self.name, name, result, signature })
        })
    }

    fn parents(&self) -> impl Iterator<Item = &'static Self> {
        self.parents.split(',').filter_map(|parent| interface(parent.split('<').next()?))
    }

    /// The next in the chain of prototypes.
    pub(crate) fn parent(&self) -> Option<&'static Self> {
        self.parents().next()
    }

    /// Such as `IDBDatabase`, for an interface that extends `IDBRequest<IDBDatabase>`.
    pub(crate) fn inherited_argument(&self) -> Option<&'static str> {
        self.parents.split(',').next()?.split_once('<')?.1.strip_suffix('>')
    }

    /// Itself, then its parent, and so on.
    pub(crate) fn lineage(&'static self) -> impl Iterator<Item = &'static Self> {
        std::iter::successors(Some(self), |it| it.parent())
    }

    pub(crate) fn is_a(&self, name: &str) -> bool {
        self.name == name || self.parents().any(|parent| parent.is_a(name))
    }

    /// With those of its parents and mixins.
    pub(crate) fn members(&self) -> &FxHashMap<&'static str, Member> {
        self.members.get_or_init(|| {
            let mut members: FxHashMap<_, _> = self.own().map(|member| (member.name, member)).collect();
            for (name, member) in self.parents().flat_map(Self::members) {
                members.entry(name).or_insert(*member);
            }
            members
        })
    }

    pub(crate) fn member(&self, name: &str) -> Option<Member> {
        self.members().get(name).copied()
    }

    /// What an object that is only declared to be of this interface may have besides.
    pub(crate) fn members_of_subtypes(&self, name: &str) -> &[Member] {
        let gather = || {
            let mut subtypes: Vec<_> = INTERFACES.values().filter(|it| it.is_a(self.name)).collect();
            subtypes.sort_by_key(|it| it.name);
            let mut found: FxHashMap<_, Vec<Member>> = FxHashMap::default();
            for member in subtypes.into_iter().flat_map(|it| it.members().values()) {
                let alike = found.entry(member.name).or_default();
                if !alike.iter().any(|it| (it.result, it.signature) == (member.result, member.signature)) {
                    alike.push(*member);
                }
            }
            found
        };
        self.members_of_subtypes.get_or_init(gather).get(name).map_or(&[], Vec::as_slice)
    }
}

impl Member {
    pub(crate) fn is_method(&self) -> bool {
        self.signature.is_some()
    }

    pub(crate) fn required_arguments(&self) -> usize {
        self.signature.and_then(|signature| signature.split(',').next()?.parse().ok()).unwrap_or(0)
    }

    pub(crate) fn parameters(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.signature.unwrap_or_default().split(',').skip(1)
    }
}
