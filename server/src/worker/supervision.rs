//! Runs a job's process within its limits. Dropping the future kills the process, and with it its Chrome.

use std::io;
use std::process::Stdio;
use std::time::{Duration, Instant};

use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::process::{ChildStdin, ChildStdout, Command};
use tokio::sync::{Mutex, watch};

use super::job::{Assignment, Notice, Verdict};
use super::{WorkerOptions, memory};
use crate::store::{FileName, Store};

/// A page can take about a gigabyte a second.
const LOOK_INTERVAL: Duration = Duration::from_millis(250);
/// The rest of the time limit is for verifying the best result so far.
const SEARCH_SHARE: f64 = 0.8;
/// All that Chrome needs to start. The worker's own environment holds the database's password.
const PASSED_ON: [&str; 14] = [
    "PATH",
    "HOME",
    "TMPDIR",
    "LANG",
    "LD_LIBRARY_PATH",
    "FONTCONFIG_PATH",
    "FONTCONFIG_FILE",
    "CHROME_DEVEL_SANDBOX",
    "SystemRoot",
    "TEMP",
    "TMP",
    "LOCALAPPDATA",
    "ProgramFiles",
    "ProgramFiles(x86)",
];

pub(super) type Files = Vec<(FileName, Vec<u8>)>;

#[derive(Clone)]
pub(super) struct Progress {
    pub(super) stage: String,
    pub(super) steps: i64,
    pub(super) replays: i64,
}

/// Where a job's source maps are: the database, and the id of its trace.
pub(super) type Maps<'a> = (&'a Store, &'a str);

pub(super) async fn supervise(
    options: &WorkerOptions,
    assignment: Assignment,
    trace: Vec<u8>,
    maps: Maps<'_>,
    progress: &watch::Sender<Option<Progress>>,
) -> io::Result<(Verdict, Files)> {
    let (program, arguments) = &options.job_command;
    let mut command = Command::new(program);
    command.args(arguments).env_clear().stdin(Stdio::piped()).stdout(Stdio::piped()).kill_on_drop(true);
    command.envs(PASSED_ON.into_iter().filter_map(|name| Some((name, std::env::var_os(name)?))));
    // Ctrl-C at a terminal is for the worker, which gives the job back.
    #[cfg(unix)]
    command.process_group(0);
    let mut child = command.spawn()?;
    let (Some(id), Some(mut input), Some(output)) = (child.id(), child.stdin.take(), child.stdout.take()) else {
        return Err(io::Error::other("it ended at once"));
    };
    input.write_all(format!("{}\n", serde_json::to_string(&assignment)?).as_bytes()).await?;
    input.write_all(&trace).await?;
    drop(trace);
    let input = Mutex::new(input);
    tokio::select! {
        ended = listen(output, &input, maps, progress) => ended,
        verdict = enforce_limits(options, id, &input) => Ok((verdict, Vec::new())),
    }
}

async fn listen(
    output: ChildStdout,
    input: &Mutex<ChildStdin>,
    (store, trace): Maps<'_>,
    progress: &watch::Sender<Option<Progress>>,
) -> io::Result<(Verdict, Files)> {
    let (mut output, mut files) = (BufReader::new(output), Vec::new());
    // Until the job has its maps, it would take the word to stop for a part of them.
    let mut unanswered = Some(input.lock().await);
    loop {
        let mut line = String::new();
        if output.read_line(&mut line).await? == 0 {
            return Err(io::Error::other("it crashed or was killed"));
        }
        match serde_json::from_str(&line)? {
            Notice::Progress { stage, steps, replays } => {
                drop(progress.send_replace(Some(Progress { stage, steps, replays })))
            }
            Notice::WantsMaps(names) => {
                let Some(mut input) = unanswered.take() else { continue };
                let maps = store.source_maps_named(trace, &Vec::from_iter(names)).await.map_err(io::Error::other)?;
                let listed: Vec<_> = maps.iter().map(|(path, map)| (path, map.len())).collect();
                input.write_all(format!("{}\n", serde_json::to_string(&listed)?).as_bytes()).await?;
                for (_, map) in &maps {
                    input.write_all(map).await?;
                }
            }
            Notice::File { name, bytes } => {
                let mut content = vec![0; bytes];
                output.read_exact(&mut content).await?;
                files.push((name, content));
            }
            Notice::Ended(verdict) => return Ok((verdict, files)),
        }
    }
}

/// Returns when a limit is passed.
async fn enforce_limits(options: &WorkerOptions, process: u32, input: &Mutex<ChildStdin>) -> Verdict {
    let (started, mut is_searching) = (Instant::now(), true);
    while started.elapsed() < options.time_limit {
        if is_searching
            && started.elapsed() > options.time_limit.mul_f64(SEARCH_SHARE)
            && let Ok(mut input) = input.try_lock()
        {
            is_searching = false;
            drop(input.write_all(b"\n").await);
        }
        if crate::blocking(move || memory::held_by(process)).await > options.memory_limit_bytes {
            let limit = options.memory_limit_bytes >> 20;
            return Verdict::Failed(format!(
                "The replay took more than the limit of {limit} MiB of memory (--job-memory)."
            ));
        }
        tokio::time::sleep(LOOK_INTERVAL).await;
    }
    Verdict::OutOfTime
}
