use std::fs;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use anyhow::{anyhow, ensure};
use clap::Args;
use jstrace_collector::{fetch_source_maps_beside_scripts, named_source_maps};
use jstrace_proxy::{Options, Proxy};
use jstrace_sources::Sources;
use jstrace_trace::{Trace, check_writable, write_trace};
use url::Url;

use super::record::parse_address;
use crate::client::{Client, parse_origin, token_from_environment};
use crate::printing::{self, argument, count, note, say};

#[derive(Args)]
pub(crate) struct Arguments {
    /// The app's own address
    #[arg(long, value_name = "URL", value_parser = parse_address)]
    upstream: Url,
    /// Where the proxy listens; port 0 takes a free one
    #[arg(long, value_name = "ADDR", default_value = "127.0.0.1:8686")]
    listen: SocketAddr,
    /// The folder for the traces
    #[arg(short, long, value_name = "DIR", default_value = "traces")]
    output: PathBuf,
    /// Another origin to fetch scripts, styles and images from; on loopback, any is allowed
    #[arg(long = "origin", value_name = "URL", value_parser = parse_address)]
    origins: Vec<Url>,
    /// Also upload each trace to this service, with JSTRACE_TOKEN
    #[arg(long, value_name = "URL", value_parser = parse_origin)]
    server: Option<Url>,
}

pub(crate) fn run(arguments: Arguments, interrupt: Arc<AtomicBool>) -> anyhow::Result<()> {
    let Arguments { upstream, listen, output, origins, server } = arguments;
    let client = server.map(|server| Client::new(server, token_from_environment())).transpose()?;
    let proxy = Proxy::start(Options { upstream, listen, origins: origins.iter().map(Url::origin).collect() })?;
    fs::create_dir_all(&output)
        .map_err(|cause| anyhow!("{}: cannot be made: {cause}. Choose another folder with -o.", output.display()))?;
    check_writable(&unused_name(&output), None)?;
    note(&format!("Recording. Open {} in a browser, and press Ctrl-C here to end.", proxy.address()));

    let (mut written, mut lost) = (0, 0);
    proxy.run(&interrupt, |trace| {
        match trace.map_err(anyhow::Error::from).and_then(|trace| keep(&output, trace, client.as_ref())) {
            Ok(()) => written += 1,
            Err(error) => {
                note(&format!("error: a trace was not kept: {error}"));
                lost += 1;
            }
        }
    });
    ensure!(lost == 0, "{} could not be kept.", count(lost, "trace"));
    if written == 0 {
        note("No page was visited, so there is no trace.");
    }
    Ok(())
}

fn keep(folder: &Path, mut trace: Trace, client: Option<&Client>) -> anyhow::Result<()> {
    for (script, url, map) in fetch_source_maps_beside_scripts(named_source_maps(&trace.exchanges, &trace.bodies)) {
        trace.add_source_map(script, url, map);
    }
    let path = unused_name(folder);
    write_trace(&path, &trace)?;
    printing::warnings(&trace.warnings);
    say(&format!(
        "Wrote {}: {}, {}.",
        path.display(),
        count(trace.steps.len(), "step"),
        count(trace.exchanges.len(), "request")
    ));
    match trace.default_symptom() {
        Some(symptom) => say(&format!(
            "Its symptom: {}. Next: jstrace reduce {}",
            Sources::of(&trace).describe(&symptom),
            argument(&path)
        )),
        None => say(&format!("It has no uncaught error. Next: jstrace reduce {} --when EXPRESSION", argument(&path))),
    }
    match client.map(|client| client.upload(serde_json::to_vec(&trace)?, &[])) {
        Some(Ok(link)) => say(&format!("Uploaded: {}", link.url)),
        Some(Err(error)) => printing::warnings(&[format!("{} was not uploaded: {error}", path.display())]),
        None => {}
    }
    Ok(())
}

/// The traces of earlier runs stay.
fn unused_name(folder: &Path) -> PathBuf {
    let mut names = (1u64..).map(|number| folder.join(format!("trace-{number}.json")));
    names.find(|name| !name.exists()).expect("a folder has fewer files than there are numbers")
}
