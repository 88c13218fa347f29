use std::io;
use std::path::PathBuf;
use std::time::Duration;

const HOW_TO_GET_CHROME: &str = "Install Chrome or Chromium (Debian: `apt install chromium chromium-headless-shell`; \
    elsewhere: https://www.google.com/chrome), or name it with --chrome or JSTRACE_CHROME.";

pub(crate) type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("no Chrome was found on PATH or in the usual places. {HOW_TO_GET_CHROME}")]
    NoChrome,
    #[error("{}: there is no Chrome at this path. {HOW_TO_GET_CHROME}", .0.display())]
    NoChromeAt(PathBuf),
    #[error("{}: Chrome did not start: {cause}. {advice}", path.display())]
    Launch { path: PathBuf, cause: String, advice: &'static str },
    #[error("Chrome was closed or killed while jstrace was using it. Run the command again.")]
    ChromeGone,
    #[error("the page did not respond for {} s: it may be in an endless loop. If it is only slow, raise --timeout.", .0.as_secs())]
    Unresponsive(Duration),
    #[error("the page crashed, perhaps for lack of memory.")]
    Crashed,
    #[error("Chrome refused {method}: {message}. If Chrome is old, upgrade it.")]
    Refused { method: &'static str, message: String },
    #[error("Chrome's answer to {method} was not understood: {cause}")]
    Unintelligible { method: &'static str, cause: serde_json::Error },
    #[error("jstrace's script in the page failed: {0}")]
    Script(String),
    #[error("{url} could not be opened: {cause}. Check the address, and that the app is running.")]
    CannotOpen { url: String, cause: String },
    #[error("step {number} of the flow could not be made in {} s: {cause}. Check that the flow still runs in DevTools.", waited.as_secs_f32())]
    FlowStep { number: usize, cause: String, waited: Duration },
    #[error("--debug-port {port} cannot be used: {cause}. Choose another port.")]
    DebugPort { port: u16, cause: io::Error },
    #[error(transparent)]
    Assembly(#[from] jstrace_trace::AssemblyError),
    #[error("--when: {0}. Give a JavaScript expression, such as \"!document.querySelector('.cart')\".")]
    BadExpression(String),
    #[error("--reaches: {0}.")]
    BadPlace(String),
    #[error("interrupted")]
    Interrupted,
    #[error("a temporary file or port could not be made: {0}")]
    Io(#[from] io::Error),
}
