//! Lets the recorder through a content security policy, and nothing else that the policy refused.

use crate::FOLDER;
use crate::headers::Site;

/// `policies` is the value of a header or of a `meta` element.
pub(crate) fn admit_recorder(policies: &str, site: &Site, nonce: &str) -> String {
    Vec::from_iter(policies.split(',').map(|policy| admit(policy, site, nonce))).join(", ")
}

fn admit(policy: &str, site: &Site, nonce: &str) -> String {
    let mut directives: Vec<Vec<String>> =
        policy.split(';').map(|directive| directive.split_ascii_whitespace().map(String::from).collect()).collect();
    // The proxy speaks plain HTTP.
    directives
        .retain(|words| words.first().is_some_and(|name| !name.eq_ignore_ascii_case("upgrade-insecure-requests")));
    for words in &mut directives {
        let on_proxy: Vec<_> = words.iter().filter_map(|source| site.on_proxy(source)).collect();
        words.extend(on_proxy);
    }
    let folder = format!("{}{FOLDER}", site.own);
    if let Some(sources) = governing(&mut directives, &["script-src-elem", "script-src"]) {
        // That keyword voids addresses, and elsewhere a nonce would void `'unsafe-inline'`.
        let is_strict = sources.iter().any(|source| source.eq_ignore_ascii_case("'strict-dynamic'"));
        sources.push(if is_strict { format!("'nonce-{nonce}'") } else { folder.clone() });
    }
    if let Some(sources) = governing(&mut directives, &["connect-src"]) {
        sources.push(folder);
    }
    Vec::from_iter(directives.iter().map(|words| words.join(" "))).join("; ")
}

/// The first of `names` that the policy has. Where only `default-src` governs, the last is made as a copy of it.
fn governing<'d>(directives: &'d mut Vec<Vec<String>>, names: &[&str]) -> Option<&'d mut Vec<String>> {
    let find = |name: &str| directives.iter().position(|words| words[0].eq_ignore_ascii_case(name));
    let index = match names.iter().find_map(|name| find(name)) {
        Some(index) => index,
        None => {
            let mut copy = directives[find("default-src")?].clone();
            copy[0] = names.last()?.to_string();
            directives.push(copy);
            directives.len() - 1
        }
    };
    directives[index].retain(|source| !source.eq_ignore_ascii_case("'none'"));
    Some(&mut directives[index])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_recorder_is_admitted() {
        let site = Site { own: "http://p".into(), upstream: "https://app".into() };
        for (policy, expected) in [
            ("img-src 'self'", "img-src 'self'"),
            ("default-src 'none'", "default-src 'none'; script-src OWN; connect-src OWN"),
            ("script-src 'unsafe-inline'; upgrade-insecure-requests", "script-src 'unsafe-inline' OWN"),
            ("script-src 'nonce-a' 'strict-dynamic'", "script-src 'nonce-a' 'strict-dynamic' 'nonce-N'"),
            (
                "script-src-elem a; script-src b, connect-src c",
                "script-src-elem a OWN; script-src b, connect-src c OWN",
            ),
            ("img-src https://app/i/ https://apple", "img-src https://app/i/ https://apple http://p/i/"),
        ] {
            assert_eq!(admit_recorder(policy, &site, "N"), expected.replace("OWN", "http://p/__jstrace/"));
        }
    }
}
