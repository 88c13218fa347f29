use std::env;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};

/// The headless shell needs about a third of the processor time of the full browser.
const SHELLS: [&str; 2] = ["chromium-headless-shell", "chrome-headless-shell"];
const BROWSERS: [&str; 6] =
    ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome", "microsoft-edge"];
const UNIX_PLACES: [&str; 4] =
    ["/usr/bin/chromium", "/usr/bin/google-chrome", "/opt/google/chrome/chrome", "/snap/bin/chromium"];
const MAC_APPS: [&str; 3] = ["Google Chrome", "Chromium", "Microsoft Edge"];
const WINDOWS_ROOTS: [&str; 3] = ["PROGRAMFILES", "PROGRAMFILES(X86)", "LOCALAPPDATA"];
const WINDOWS_PROGRAMS: [&str; 3] = [
    r"Google\Chrome\Application\chrome.exe",
    r"Chromium\Application\chrome.exe",
    r"Microsoft\Edge\Application\msedge.exe",
];

pub(super) fn find_chrome(given: Option<&Path>, needs_window: bool) -> Result<PathBuf> {
    if let Some(given) = given {
        return which::which(given).map_err(|_| Error::NoChromeAt(given.into()));
    }
    let shells = SHELLS.iter().filter(|_| !needs_window);
    let on_path = shells.chain(&BROWSERS).filter_map(|name| which::which(name).ok());
    on_path.chain(usual_places().filter(|place| place.is_file())).next().ok_or(Error::NoChrome)
}

pub(super) fn is_shell(path: &Path) -> bool {
    path.file_stem().is_some_and(|name| SHELLS.iter().any(|shell| name == *shell))
}

fn usual_places() -> impl Iterator<Item = PathBuf> {
    let folders = [Some(PathBuf::from("/")), env::home_dir()].into_iter().flatten();
    let mac = folders
        .flat_map(|folder| MAC_APPS.map(|app| folder.join(format!("Applications/{app}.app/Contents/MacOS/{app}"))));
    let windows = WINDOWS_PROGRAMS.iter().flat_map(|program| {
        WINDOWS_ROOTS.iter().filter_map(env::var_os).map(move |root| Path::new(&root).join(program))
    });
    UNIX_PLACES.iter().map(PathBuf::from).chain(mac).chain(windows)
}
