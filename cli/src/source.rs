//! Where a command gets its trace: a file, or a link to a service.

use std::path::{Path, PathBuf};

use anyhow::{anyhow, ensure};
use clap::Args;
use jstrace_checker::Site;
use jstrace_server::Status;
use jstrace_trace::{Trace, parse_trace, read_trace};
use url::Url;

use crate::client::{Client, is_loopback, parse_origin, token_from_environment};
use crate::commands::record::parse_address;

#[derive(Args)]
pub(crate) struct Source {
    /// A trace file, or the link to a trace on a jstrace service
    trace: PathBuf,
    /// For a link that is no share link [default: JSTRACE_TOKEN, if the link is on JSTRACE_SERVER or this machine]
    #[arg(long)]
    token: Option<String>,
    /// A folder with the source maps of the recorded build, where the trace lacks them
    #[arg(long, value_name = "DIR")]
    source_maps: Option<PathBuf>,
}

/// Which file a link to a trace's page stands for.
#[derive(PartialEq)]
pub(crate) enum Wanted {
    Original,
    /// The result, if there is one.
    Shortest,
}

impl Source {
    pub(crate) fn read(&self, wanted: Wanted) -> anyhow::Result<Trace> {
        self.with_source_maps(self.read_as_it_is(wanted)?)
    }

    fn with_source_maps(&self, mut trace: Trace) -> anyhow::Result<Trace> {
        if let Some(folder) = &self.source_maps {
            crate::source_maps::add_from(folder, &mut trace)?;
        }
        Ok(trace)
    }

    fn read_as_it_is(&self, wanted: Wanted) -> anyhow::Result<Trace> {
        let Some(link) = self.link() else { return Ok(read_trace(&self.trace)?) };
        let (id, file) = parts_of(&link).ok_or_else(|| {
            anyhow!("{link} is not the link to a trace, such as https://jstrace.example.com/traces/1f3a…. To record a page, use `jstrace record`.")
        })?;
        let client = Client::new(link.clone(), self.token_for(&link))?;
        let reduction = link.query_pairs().filter(|(name, _)| name == "reduction");
        let query: Vec<_> = reduction.map(|(_, number)| ("reduction", number.into_owned())).collect();
        let state = client.state(id, &query)?;
        let is_reduced = wanted == Wanted::Shortest && state.status == Status::Reduced;
        let bytes = client.download(id, file.unwrap_or(if is_reduced { "reduced" } else { "original" }), &query)?;
        let trace = parse_trace(&bytes).map_err(|flaw| anyhow!("{}: {flaw}", self.name().display()))?;
        Ok(Trace { symptom: state.symptom_definition.or(trace.symptom), ..trace })
    }

    /// The address of anything but a trace is that of a page to record. `localhost:3000` is one too.
    pub(crate) fn read_or_record(
        &self,
        wanted: Wanted,
        record: impl FnOnce(Url) -> anyhow::Result<Trace>,
    ) -> anyhow::Result<Trace> {
        self.page()?.map_or_else(|| self.read(wanted), |url| self.with_source_maps(record(url)?))
    }

    fn page(&self) -> anyhow::Result<Option<Url>> {
        let is_link = self.link().is_some_and(|link| parts_of(&link).is_some());
        if is_link { Ok(None) } else { address_in(&self.trace) }
    }

    /// Nothing, where it is a trace.
    pub(crate) fn site(&self) -> anyhow::Result<Option<Site>> {
        let is_page =
            self.trace.extension().is_some_and(|it| it.eq_ignore_ascii_case("html") || it.eq_ignore_ascii_case("htm"));
        let is_site = self.page()?.is_some() || self.trace.is_dir() || is_page;
        ensure!(
            !is_site || self.source_maps.is_none(),
            "--source-maps is for a trace. A page's scripts name their own maps."
        );
        is_site.then(|| site_at(&self.trace)).transpose()
    }

    pub(crate) fn file(&self) -> Option<&Path> {
        self.link().is_none().then_some(&self.trace)
    }

    /// Its path; for a link, the name under which the service offers it.
    pub(crate) fn name(&self) -> PathBuf {
        let downloaded = self.link().and_then(|link| Some(format!("trace-{}.json", parts_of(&link)?.0).into()));
        downloaded.unwrap_or_else(|| self.trace.clone())
    }

    fn link(&self) -> Option<Url> {
        Url::parse(self.trace.to_str()?).ok().filter(|url| matches!(url.scheme(), "http" | "https"))
    }

    /// Anyone can put a link in a bug tracker, so the token from the environment goes only where it belongs.
    fn token_for(&self, link: &Url) -> Option<String> {
        let share = link.fragment().and_then(|fragment| fragment.strip_prefix("share=")).map(String::from);
        let is_trusted = match std::env::var("JSTRACE_SERVER") {
            Ok(server) => parse_origin(&server).is_ok_and(|server| server.origin() == link.origin()),
            Err(_) => is_loopback(link),
        };
        self.token.clone().or(share).or_else(|| token_from_environment().filter(|_| is_trusted))
    }
}

/// An address, a folder or a page's file.
pub(crate) fn site_at(given: &Path) -> anyhow::Result<Site> {
    address_in(given)?.map_or_else(|| Site::in_folder(given), Site::at).map_err(|sentence| anyhow!(sentence))
}

fn address_in(given: &Path) -> anyhow::Result<Option<Url>> {
    let text = given.to_string_lossy();
    let port = text.split('/').next().and_then(|host| host.rsplit_once(':')?.1.parse::<u16>().ok());
    let is_address = !given.exists() && (text.contains("://") || port.is_some());
    is_address.then(|| parse_address(&text).map_err(|cause| anyhow!("{text}: {cause}."))).transpose()
}

/// The trace's id, and the file if the link names one.
fn parts_of(link: &Url) -> Option<(&str, Option<&str>)> {
    let path = link.path().trim_start_matches("/api/v1").trim_end_matches('/').strip_prefix("/traces/")?;
    let (id, file) = path.split_once('/').map_or((path, None), |(id, file)| (id, Some(file)));
    let is_known = id.chars().all(|character| character.is_ascii_alphanumeric())
        && matches!(file, None | Some("original" | "reduced"));
    is_known.then_some((id, file))
}
