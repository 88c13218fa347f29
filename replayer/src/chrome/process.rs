//! Chrome's process and its scratch folder, both of which go when jstrace does, however it ends.

use std::fs::{self, File};
use std::io::{self, PipeReader, PipeWriter};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

const EXIT_TIMEOUT: Duration = Duration::from_secs(10);

pub(super) struct Process {
    chrome: Child,
    /// Waits for its standard input to close, as it does even after `kill -9`, then ends Chrome and removes the folder.
    janitor: Child,
    log: PathBuf,
}

impl Process {
    pub(super) fn spawn(
        path: &Path,
        flags: &[String],
        profile: Option<&Path>,
    ) -> io::Result<(Self, PipeReader, PipeWriter)> {
        let scratch = tempfile::Builder::new().prefix("jstrace-").tempdir()?;
        let log = scratch.path().join("log");
        let profile = profile.map_or_else(|| Ok(scratch.path().join("profile")), std::path::absolute)?;
        let ((chrome_reads, to_chrome), (from_chrome, chrome_writes)) = (io::pipe()?, io::pipe()?);
        let mut command = Command::new(path);
        command.arg(format!("--user-data-dir={}", profile.display()));
        command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(File::create(&log)?);
        let mut chrome = platform::spawn_chrome(command, flags, scratch.path(), chrome_reads, chrome_writes)?;
        let janitor = platform::janitor(chrome.id(), scratch.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn();
        let janitor = janitor.inspect_err(|_| drop(chrome.kill()))?;
        drop(scratch.keep());
        Ok((Self { chrome, janitor, log }, from_chrome, to_chrome))
    }

    pub(super) fn await_exit(&mut self) {
        let deadline = Instant::now() + EXIT_TIMEOUT;
        while matches!(self.chrome.try_wait(), Ok(None)) && Instant::now() < deadline {
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    /// The end of what a Chrome that failed to start wrote.
    pub(super) fn last_words(&mut self) -> String {
        let log = fs::read(&self.log).unwrap_or_default();
        let log = String::from_utf8_lossy(&log);
        let lines: Vec<_> = log.lines().filter(|line| !line.trim().is_empty() && !line.contains("dbus")).collect();
        let said: Vec<_> = lines[lines.len().saturating_sub(2)..]
            .iter()
            .map(|line| line.split_once("] ").map_or(*line, |(_, text)| text))
            .collect();
        if said.is_empty() { "it did not answer".into() } else { said.join(" ").trim_end_matches('.').into() }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        drop(self.janitor.stdin.take());
        drop(self.janitor.wait());
        drop(self.chrome.kill());
        drop(self.chrome.wait());
    }
}

#[cfg(unix)]
mod platform {
    use std::os::unix::process::CommandExt;

    use command_fds::{CommandFdExt, FdMapping};

    use super::*;

    /// Chrome makes a socket in `TMPDIR`, some 45 bytes deep, and such a path may have about 104.
    const LONGEST_TMPDIR: usize = 58;

    /// Its own process group keeps Ctrl-C from Chrome, and lets the janitor end all of it at once.
    pub(super) fn spawn_chrome(
        mut command: Command,
        flags: &[String],
        scratch: &Path,
        reads: PipeReader,
        writes: PipeWriter,
    ) -> io::Result<Child> {
        if rustix::process::geteuid().is_root() {
            // Chrome's sandbox does not start as root.
            command.arg("--no-sandbox");
        }
        let is_short = scratch.as_os_str().len() <= LONGEST_TMPDIR;
        command.env("TMPDIR", if is_short { scratch } else { Path::new("/tmp") });
        let pipes = vec![
            FdMapping { parent_fd: reads.into(), child_fd: 3 },
            FdMapping { parent_fd: writes.into(), child_fd: 4 },
        ];
        command.fd_mappings(pipes).map_err(io::Error::other)?;
        command.args(flags).process_group(0).spawn()
    }

    pub(super) fn janitor(chrome: u32, scratch: &Path) -> Command {
        // A dying process can still make a file, so the removal is tried again.
        let script = r#"PATH=$PATH:/bin:/usr/bin; read -r _; kill -s KILL -- "-$1"; for _ in 1 2 3 4 5; do rm -rf -- "$2" && break; sleep 0.1; done"#;
        let mut command = Command::new("/bin/sh");
        command.args(["-c", script, "jstrace-janitor", &chrome.to_string()]).arg(scratch).process_group(0);
        command
    }
}

#[cfg(windows)]
mod platform {
    use std::os::windows::io::AsRawHandle;
    use std::os::windows::process::CommandExt;

    use windows_sys::Win32::Foundation::{HANDLE_FLAG_INHERIT, SetHandleInformation};

    use super::*;

    const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;

    #[allow(unsafe_code, reason = "the standard library cannot pass a child further handles")]
    pub(super) fn spawn_chrome(
        mut command: Command,
        flags: &[String],
        _: &Path,
        reads: PipeReader,
        writes: PipeWriter,
    ) -> io::Result<Child> {
        let handles = [reads.as_raw_handle(), writes.as_raw_handle()];
        for handle in handles {
            // SAFETY: `reads` and `writes` keep the handles open until this function returns.
            if unsafe { SetHandleInformation(handle, HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT) } == 0 {
                return Err(io::Error::last_os_error());
            }
        }
        command.arg(format!("--remote-debugging-io-pipes={},{}", handles[0] as usize, handles[1] as usize));
        command.args(flags).creation_flags(CREATE_NEW_PROCESS_GROUP).spawn()
    }

    pub(super) fn janitor(chrome: u32, scratch: &Path) -> Command {
        let script = format!(r#"/c "set /p _= & taskkill /f /t /pid {chrome} & rmdir /s /q "%JSTRACE_SCRATCH%"""#);
        let mut command = Command::new("cmd");
        command.raw_arg(script).env("JSTRACE_SCRATCH", scratch).creation_flags(CREATE_NEW_PROCESS_GROUP);
        command
    }
}
