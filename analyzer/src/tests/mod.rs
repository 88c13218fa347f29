//! Each test is a page. A line that must get a warning says so in a comment, and no other line may get one.

mod browser;
mod dependences;
mod input;
mod language;

use std::collections::HashMap;
use std::time::Duration;

use jstrace_sources::WantedMap;
use url::Url;

use crate::{Certainty, File, Files, Report, Unavailable, check_pages};

/// No test depends on the speed of the machine.
const PATIENCE: Duration = Duration::from_secs(600);

pub(crate) struct Folder(HashMap<String, Vec<u8>>);

impl Folder {
    pub(crate) fn of(files: &[(&str, &str)]) -> Self {
        Self(files.iter().map(|(name, text)| (format!("/{name}"), text.as_bytes().into())).collect())
    }

    pub(crate) fn with_script(markup: &str, script: &str) -> Self {
        Self::of(&[("index.html", &format!("{markup}<script src=app.js></script>")), ("app.js", script)])
    }

    pub(crate) fn start() -> Url {
        Url::parse("http://app.test/index.html").unwrap()
    }

    fn report(&self) -> Report {
        check_pages(self, &[Self::start()], PATIENCE, true).unwrap()
    }

    /// `//! definite TEXT` and `//! possible TEXT` ask for a warning whose message holds the text.
    #[track_caller]
    fn check(&self) -> Report {
        let report = self.report();
        let mut expected = Vec::new();
        for (name, bytes) in &self.0 {
            for (line, number) in String::from_utf8_lossy(bytes).lines().zip(1..) {
                expected.extend(
                    line.split("//! ")
                        .skip(1)
                        .map(|wanted| (format!("{}:{number}", &name[1..]), wanted.trim().to_string())),
                );
            }
        }
        let mut surplus = Vec::new();
        for warning in &report.warnings {
            let place = format!("{}:{}", warning.place.file, warning.place.line);
            let certainty = if warning.certainty == Certainty::Definite { "definite " } else { "possible " };
            let fits = |(at, wanted): &(String, String)| {
                *at == place && wanted.strip_prefix(certainty).is_some_and(|it| warning.message.contains(it))
            };
            match expected.iter().position(fits) {
                Some(position) => drop(expected.remove(position)),
                None => surplus.push(format!("{place} {certainty}{}", warning.message)),
            }
        }
        assert!(expected.is_empty() && surplus.is_empty(), "missing: {expected:#?}\nsurplus: {surplus:#?}");
        report
    }
}

impl Files for Folder {
    fn get(&self, url: &Url) -> Result<File, Unavailable> {
        let bytes = self.0.get(url.path()).cloned().ok_or(Unavailable::Missing("there is no such file".into()))?;
        Ok(File { url: url.clone(), headers: Vec::new(), bytes })
    }

    fn source_map(&self, wanted: &WantedMap) -> Option<(String, Vec<u8>)> {
        self.get(wanted.url.as_ref()?).ok().map(|map| (map.url.into(), map.bytes))
    }
}

#[track_caller]
fn check(markup: &str, script: &str) -> Report {
    Folder::with_script(markup, script).check()
}

/// `//: NAME: TYPE` asks that a variable of that line is inferred to be just that. All the code must be reached.
#[track_caller]
fn infer(markup: &str, script: &str) {
    let report = check(markup, script);
    let mut wrong = Vec::new();
    for (line, number) in script.lines().zip(1..) {
        for (name, wanted) in line.split("//: ").skip(1).filter_map(|it| it.trim().split_once(": ")) {
            let found = report.types.iter().find(|it| it.variable.place.line == number && it.variable.name == name);
            let found = found.map_or("unreached", |it| &it.r#type);
            wrong.extend((found != wanted).then(|| format!("{name} is {found}, and not {wanted}")));
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}
