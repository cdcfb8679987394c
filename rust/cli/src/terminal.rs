//! Progress bars, logs and signals.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use hugegrp_arith::runtime::{Host, Progress};
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};

/// Shorter jobs show no bar.
const QUIET_SECONDS: f64 = 1.0;

pub struct Terminal {
    /// It draws only on a terminal.
    bar: ProgressBar,
    verbose: bool,
    signalled: Arc<AtomicBool>,
}

impl Terminal {
    pub fn new(quiet: bool, verbose: bool) -> Self {
        let (bar, signalled) =
            (if quiet { ProgressBar::hidden() } else { ProgressBar::no_length() }, Arc::default());
        for signal in [SIGINT, SIGTERM] {
            // Without the handler a signal ends the process at once, which loses nothing either.
            signal_hook::flag::register(signal, Arc::clone(&signalled)).ok();
        }
        Self { bar, verbose, signalled }
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}

impl Host for Terminal {
    fn interrupted(&self) -> bool {
        self.signalled.load(Relaxed)
    }

    fn progress(&self, progress: &Progress) {
        let template =
            if progress.total.is_some() { "[{bar:16}] {wide_msg}" } else { "{spinner} {wide_msg}" };
        if let Some(style) =
            ProgressStyle::with_template(template).ok().filter(|_| progress.seconds_in_job >= QUIET_SECONDS)
        {
            self.bar.set_style(style.progress_chars("=> "));
            self.bar.set_length(progress.total.unwrap_or(0));
            self.bar.set_position(progress.done);
            self.bar.set_message(progress.to_string());
        }
    }

    fn wants_notes(&self) -> bool {
        self.verbose
    }

    fn note(&self, line: &str) {
        self.bar.suspend(|| writeln!(std::io::stderr(), "{line}")).ok();
    }
}
