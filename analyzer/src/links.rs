//! The other pages of an app. Without them, the parts of a shared script that only they run would pass for dead code.

use std::collections::BTreeSet;

use url::Url;

use crate::browser::{Markup, Tree};
use crate::scripts::Scripts;

/// A site may have thousands, all with one script.
const MOST_LINKS: usize = 20;

/// The given pages, and then those that are linked to from them, at any remove.
pub(crate) fn with_linked_pages(scripts: &Scripts, given: &[Url]) -> Vec<Url> {
    let (mut pages, mut next) = (given.to_vec(), 0);
    while next < pages.len() && pages.len() < given.len() + MOST_LINKS {
        let linked = pages_that_share_a_script(scripts, &pages[next]);
        pages.extend(Vec::from_iter(linked.into_iter().filter(|url| !pages.contains(url))));
        next += 1;
    }
    pages
}

/// The pages that a link or a form leads to, and that load one of this page's scripts. To ask for any address could
/// change something, as one for signing out does, so only plain files of the same origin are asked for.
fn pages_that_share_a_script(scripts: &Scripts, page: &Url) -> Vec<Url> {
    let Some((base, own, tree)) = read(scripts, page).filter(|(_, own, _)| !own.is_empty()) else { return Vec::new() };
    let addresses = tree.elements.iter().filter_map(|element| match element.tag.as_str() {
        "a" => element.written("href"),
        "form" => element.written("action"),
        _ => None,
    });
    let paths = addresses.filter_map(|address| base.join(address.split(['?', '#']).next()?).ok());
    let is_other_file =
        |url: &Url| url.origin() == base.origin() && url.path() != base.path() && url.path().ends_with(".html");
    let shares = |url: &Url| read(scripts, url).is_some_and(|(_, its, _)| !its.is_disjoint(&own));
    BTreeSet::from_iter(paths.filter(is_other_file)).into_iter().take(MOST_LINKS).filter(shares).collect()
}

/// Its address after any redirects, those of its scripts, and its elements.
fn read(scripts: &Scripts, page: &Url) -> Option<(Url, BTreeSet<Url>, Tree)> {
    let (file, mut tree) = (scripts.page(page).ok()?, Tree::new());
    let markup = Markup::parse(&file.text, &mut tree).ok()?;
    let addresses = markup.scripts.iter().filter_map(|script| file.url.join(&script.address?).ok());
    Some((file.url.clone(), addresses.collect(), tree))
}
