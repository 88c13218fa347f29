use std::path::PathBuf;
use std::time::Duration;

use anyhow::{anyhow, bail};
use clap::Args;
use jstrace_server::Status;
use jstrace_trace::{parse_trace, read_file};
use url::Url;

use crate::arguments::SymptomArguments;
use crate::client::{Client, State, parse_origin, token_from_environment};
use crate::printing::{count, note, say};

const LOOK_INTERVAL: Duration = Duration::from_millis(500);
/// As much of a name as the service takes.
const NAME_LENGTH: usize = 200;

#[derive(Args)]
pub(crate) struct Arguments {
    /// A trace from `record`
    trace: PathBuf,
    /// The service's address
    #[arg(long, value_name = "URL", env = "JSTRACE_SERVER", value_parser = parse_origin)]
    server: Url,
    /// [default: JSTRACE_TOKEN, else JSTRACE_ADMIN_TOKEN]
    #[arg(long)]
    token: Option<String>,
    /// The id of a project [default: the one that lists the trace's origin]
    #[arg(long, value_name = "ID")]
    project: Option<String>,
    /// A folder with the source maps of the recorded build. The service keeps those of the trace's scripts
    #[arg(long, value_name = "DIR")]
    source_maps: Option<PathBuf>,
    /// Print a share link, which opens the trace for anyone who has it
    #[arg(long)]
    share: bool,
    /// Wait for the reduction, and exit as `reduce` would
    #[arg(long)]
    wait: bool,
    #[command(flatten)]
    symptom: SymptomArguments,
}

pub(crate) fn run(arguments: Arguments) -> anyhow::Result<bool> {
    let path = &arguments.trace;
    let read = read_file(path).and_then(|bytes| Ok((parse_trace(&bytes)?, bytes)));
    let (trace, bytes) = read.map_err(|flaw| anyhow!("{}: {flaw}", path.display()))?;
    let name = path.file_name().map(|name| ("name", name.to_string_lossy().chars().take(NAME_LENGTH).collect()));
    let query = [name, arguments.project.map(|id| ("project", id)), arguments.symptom.as_query()];
    let client = Client::new(arguments.server, arguments.token.or_else(token_from_environment))?;
    if let Some(folder) = &arguments.source_maps {
        crate::source_maps::upload_from(folder, &trace, &client)?;
    }
    let link = client.upload(bytes, &query.into_iter().flatten().collect::<Vec<_>>())?;
    say(&if arguments.share { client.share(&link.id)?.url } else { link.url });

    loop {
        let State { status, steps, message, .. } = client.state(&link.id, &[])?;
        let message = message.unwrap_or_default();
        match status {
            Status::NotReproduced => note(&format!("Not reproduced. {message}")),
            _ if !arguments.wait => {}
            Status::Reduced => {
                note(&format!("Reduced {} to {}.", count(steps.before, "step"), steps.after.unwrap_or(0)))
            }
            Status::Failed => bail!("the reduction failed. {message}"),
            Status::Queued | Status::Running => {
                std::thread::sleep(LOOK_INTERVAL);
                continue;
            }
        }
        return Ok(!arguments.wait || status == Status::Reduced);
    }
}
