//! The benchmark's baseline: `random_clicks URL FOLDER SECONDS SEED` prints what `jstrace explore --json` would.

use std::time::Duration;

use anyhow::bail;
use jstrace_explorer::{Guidance, Options, explore};
use jstrace_replayer::ChromeOptions;

fn main() -> anyhow::Result<()> {
    let [url, output, seconds, seed] = &Vec::from_iter(std::env::args().skip(1))[..] else {
        bail!("usage: random_clicks URL FOLDER SECONDS SEED");
    };
    let options = Options {
        url: url.parse()?,
        output: output.into(),
        budget: Duration::from_secs(seconds.parse()?),
        seed: seed.parse()?,
        depth: None,
        avoid: Vec::new(),
        guidance: Guidance::RandomClicks,
    };
    let (path, timeout) = (std::env::var_os("JSTRACE_CHROME").map(Into::into), Duration::from_secs(30));
    let chrome =
        ChromeOptions { path, headed: false, opens_devtools: false, timeout, jobs: 1, interrupt: Default::default() };
    println!("{}", serde_json::to_string(&explore(&options, &chrome, &mut |_| {})?)?);
    Ok(())
}
