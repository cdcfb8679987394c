//! A job: one call from the host, with its limits.
//!
//! A job that must stop (interrupt, time limit, memory) unwinds to [`run`]. Inner loops then
//! need only call [`checkpoint`], and destructors return all memory on the way out.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use super::budget::Budget;
use super::{Bytes, Count, Error, Result, Team, forced, method};

/// The limits of a job.
#[derive(Debug, Clone, Default)]
pub struct Settings {
    /// `None`: the cores available.
    pub threads: Option<usize>,
    /// Bytes that the job may allocate. `None`: what is free, less a margin. `ulimit` holds either way.
    pub memory: Option<usize>,
    /// Where data goes that exceeds `memory`.
    pub directory: Option<Arc<Path>>,
    pub team: Team,
    pub time_limit: Option<Duration>,
    /// Whether the log has only a line for each method, and no details.
    pub is_brief: bool,
    /// `topic:name`, for the one method that may answer the job's first question of that topic.
    pub forced_method: Option<String>,
}

impl Settings {
    fn wanted_threads(&self) -> usize {
        static CORES: LazyLock<usize> =
            LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
        self.threads.unwrap_or_else(|| *CORES)
    }
}

/// The state of a long phase of work.
#[derive(Debug, Clone, Copy)]
pub struct Progress {
    pub phase: &'static str,
    pub done: u64,
    pub total: Option<u64>,
    pub seconds_in_phase: f64,
    pub seconds_in_job: f64,
    pub memory: usize,
}

/// Phase, count, rate, memory and, where the total is known, the time left.
impl fmt::Display for Progress {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rate = self.done as f64 / self.seconds_in_phase;
        write!(out, "{}: {}", self.phase, self.done)?;
        if rate.is_normal() {
            write!(out, ", {}/s", Count(rate))?;
        }
        write!(out, ", {}", Bytes(self.memory as f64))?;
        match self.total.filter(|&total| total > self.done && rate.is_normal()) {
            Some(total) => write!(out, ", {:.0} s left", ((total - self.done) as f64 / rate).ceil()),
            None => Ok(()),
        }
    }
}

/// The program that runs a job. Only `heap_bytes` is called from other threads than its own.
pub trait Host: Send + Sync {
    fn interrupted(&self) -> bool {
        false
    }
    fn progress(&self, _progress: &Progress) {}
    fn wants_notes(&self) -> bool {
        false
    }
    fn note(&self, _line: &str) {}
    /// The bytes that Rust's allocator has handed out, if the host counts them.
    fn heap_bytes(&self) -> usize {
        0
    }
}

/// A host that watches nothing.
impl Host for () {}

pub(super) struct Job {
    pub settings: Settings,
    pub host: Box<dyn Host>,
    pub heap_at_start: usize,
    pub mapped_bytes: Arc<AtomicIsize>,
    budget: Budget,
    /// Held during a pass over data on disk.
    pub pass: Mutex<()>,
    sequel: Mutex<Option<Box<dyn FnOnce() + Send>>>,
    forced_method: Mutex<Option<String>>,
    owner: ThreadId,
    started: Instant,
    failure: OnceLock<Error>,
}

/// An interrupt feels immediate, and a poll costs nothing beside the work in between.
const POLL_INTERVAL: Duration = Duration::from_millis(20);
/// A line that changes more often cannot be read.
const REPORT_INTERVAL: Duration = Duration::from_millis(250);

/// What the last call of [`progress`] has said, and when that phase began.
#[derive(Clone, Copy)]
struct Phase {
    name: &'static str,
    done: u64,
    total: Option<u64>,
    since: Instant,
}

thread_local! {
    static CURRENT: RefCell<Option<Arc<Job>>> = const { RefCell::new(None) };
    static LAST_POLL: Cell<Option<Instant>> = const { Cell::new(None) };
    static LAST_REPORT: Cell<Option<Instant>> = const { Cell::new(None) };
    static PHASE: Cell<Option<Phase>> = const { Cell::new(None) };
}

impl Job {
    pub fn current() -> Option<Arc<Job>> {
        CURRENT.with_borrow(Clone::clone)
    }

    /// Runs `work` as part of this job. A failure stops the job's other threads too.
    pub fn enter<T>(self: &Arc<Self>, work: impl FnOnce() -> T) -> Result<T> {
        let outer = CURRENT.replace(Some(self.clone()));
        let outcome = panic::catch_unwind(AssertUnwindSafe(work));
        CURRENT.set(outer);
        outcome.map_err(|payload| self.failure.get_or_init(|| explain(payload)).clone())
    }

    pub fn failure(&self) -> Option<&Error> {
        self.failure.get()
    }

    /// Records any reason to stop.
    pub fn poll(&self) {
        let now = Instant::now();
        if !is_due(&LAST_POLL, now, POLL_INTERVAL) {
            return;
        }
        let reason = if self.is_owner() && self.host.interrupted() {
            Some(Error::Interrupted)
        } else if let Some(limit) = self.settings.time_limit.filter(|&limit| now - self.started > limit) {
            Some(Error::TimeLimit { seconds: limit.as_secs_f64(), during: String::new() })
        } else {
            (!self.allows(0)).then(|| self.shortage("the computation so far", 0.0))
        };
        if let Some(reason) = reason {
            self.failure.get_or_init(|| reason);
        }
    }

    fn is_owner(&self) -> bool {
        thread::current().id() == self.owner
    }

    pub fn memory_used(&self) -> usize {
        let heap = self.host.heap_bytes() as isize - self.heap_at_start as isize;
        (heap + self.mapped_bytes.load(Relaxed)).max(0) as usize
    }

    pub fn memory_left(&self) -> usize {
        let used = self.memory_used();
        self.budget.cap(used).bytes.saturating_sub(used)
    }

    pub fn allows(&self, extra: usize) -> bool {
        self.budget.allows(self.memory_used(), extra)
    }

    pub fn shortage(&self, what: &str, extra: f64) -> Error {
        self.budget.shortage(self.memory_used(), extra, what)
    }
}

fn is_due(last: &'static thread::LocalKey<Cell<Option<Instant>>>, now: Instant, every: Duration) -> bool {
    let due = last.get().is_none_or(|last| now - last >= every);
    if due {
        last.set(Some(now));
    }
    due
}

fn explain(payload: Box<dyn Any + Send>) -> Error {
    if let Some(error) = payload.downcast_ref::<Error>() {
        return error.clone();
    }
    let message = payload.downcast_ref::<String>().map(String::as_str);
    Error::Internal(message.or(payload.downcast_ref::<&str>().copied()).unwrap_or("a panic").into())
}

/// Runs `work` as a job, and returns its result or the error that has ended the job: [`Error::Interrupted`],
/// [`Error::TimeLimit`], [`Error::Memory`], or one given to [`abandon`]. A panic becomes [`Error::Internal`].
pub fn run<T>(settings: Settings, host: impl Host + 'static, work: impl FnOnce() -> Result<T>) -> Result<T> {
    let job = Arc::new(Job {
        forced_method: Mutex::new(settings.forced_method.clone().or_else(forced::named_method)),
        budget: Budget::new(settings.memory, settings.directory.is_some(), || settings.wanted_threads()),
        settings,
        heap_at_start: host.heap_bytes(),
        host: Box::new(host),
        mapped_bytes: Arc::default(),
        pass: Mutex::new(()),
        sequel: Mutex::new(None),
        owner: thread::current().id(),
        started: Instant::now(),
        failure: OnceLock::new(),
    });
    forget_phase();
    method::take_unfinished();
    LAST_POLL.set(None);
    let answer = job.enter(work).map_err(|error| match error {
        Error::TimeLimit { seconds, .. } => Error::TimeLimit { seconds, during: unfinished_work() },
        other => other,
    })?;
    // A poll may have consumed the host's interrupt just before the work ended.
    let answer = job.failure().map_or(answer, |failure| Err(failure.clone()));
    answer.and_then(|answer| job.enter(run_sequel).map(|()| answer))
}

/// What a stopped job was doing, as a clause for its error.
fn unfinished_work() -> String {
    let phase = PHASE.get().map(|Phase { name, done, total, .. }| match total {
        Some(total) => format!("{name}: {done} of about {total}"),
        None => format!("{name}: {done} so far"),
    });
    match (method::take_unfinished(), phase) {
        (Some([topic, name]), Some(phase)) => format!(", while finding the {topic} by {name} ({phase})"),
        (Some([topic, name]), None) => format!(", while finding the {topic} by {name}"),
        (None, Some(phase)) => format!(" ({phase})"),
        (None, None) => String::new(),
    }
}

pub(super) fn forget_phase() {
    PHASE.set(None);
}

/// The name of the method that the current job forces for `topic`. Only the first to ask gets it.
pub(super) fn take_forced_method(topic: &str) -> Option<String> {
    let job = Job::current()?;
    let mut forced = job.forced_method.lock().unwrap_or_else(PoisonError::into_inner);
    let name = forced.as_deref()?.strip_prefix(topic)?.strip_prefix(':')?.into();
    *forced = None;
    Some(name)
}

/// Runs the sequel of the current job now, if it has one. Call it before returning an error that is a final answer.
pub fn run_sequel() {
    if let Some(sequel) = Job::current().and_then(|job| job.sequel.lock().ok()?.take()) {
        sequel();
    }
}

/// Has `sequel` run once the current job has succeeded, or at [`run_sequel`]. It replaces any earlier sequel.
pub fn set_sequel(sequel: impl FnOnce() + Send + 'static) {
    if let Some(job) = Job::current() {
        *job.sequel.lock().unwrap_or_else(PoisonError::into_inner) = Some(Box::new(sequel));
    }
}

pub fn has_sequel() -> bool {
    Job::current().is_some_and(|job| job.sequel.lock().is_ok_and(|sequel| sequel.is_some()))
}

/// Ends the current job with `error`, by unwinding to [`run`].
pub fn abandon(error: Error) -> ! {
    panic::resume_unwind(Box::new(error))
}

/// Ends the current job if it must stop. Call it at least every few milliseconds.
pub fn checkpoint() {
    // Borrowed, because threads would contend for the reference count.
    let failure = CURRENT.with_borrow(|job| {
        let job = job.as_ref()?;
        job.poll();
        job.failure().cloned()
    });
    if let Some(failure) = failure {
        abandon(failure);
    }
}

/// A checkpoint that also tells the host how far `phase` has come.
pub fn progress(phase: &'static str, done: u64, total: Option<u64>) {
    checkpoint();
    let Some(job) = Job::current().filter(|job| job.is_owner()) else { return };
    let now = Instant::now();
    let since = match PHASE.get() {
        Some(before) if before.name == phase && before.done <= done => before.since,
        _ => now,
    };
    PHASE.set(Some(Phase { name: phase, done, total, since }));
    if is_due(&LAST_REPORT, now, REPORT_INTERVAL) {
        job.host.progress(&Progress {
            phase,
            done,
            total,
            seconds_in_phase: (now - since).as_secs_f64(),
            seconds_in_job: (now - job.started).as_secs_f64(),
            memory: job.memory_used(),
        });
    }
}

/// Hands a line of log to a host that wants one, indented by the methods that are under way.
pub(super) fn log(line: impl FnOnce() -> String) {
    if let Some(job) = Job::current().filter(|job| job.is_owner() && job.host.wants_notes()) {
        job.host.note(&format!("{}{}", "  ".repeat(method::depth()), line()));
    }
}

/// Logs a detail, after the seconds since the job began.
pub fn note(line: impl FnOnce() -> String) {
    if let Some(job) = Job::current().filter(|job| !job.settings.is_brief) {
        log(|| format!("{:.3} s: {}", job.started.elapsed().as_secs_f64(), line()));
    }
}

/// The current job's [`Settings::directory`]. `None` if it has none, or outside a job.
pub fn directory() -> Option<Arc<Path>> {
    Job::current()?.settings.directory.clone()
}

impl Team {
    /// The team of the current job.
    pub fn current() -> Self {
        Job::current().map_or_else(Self::default, |job| job.settings.team.clone())
    }
}

/// How many threads the current job may use.
pub fn threads() -> usize {
    Job::current().map_or(1, |job| job.settings.wanted_threads().min(job.budget.most_threads()))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::runtime::map;

    struct Impatient;

    impl Host for Impatient {
        fn interrupted(&self) -> bool {
            true
        }
    }

    fn spin_on_all_threads() -> Result<Vec<()>> {
        Ok(map(4, |_| {
            loop {
                checkpoint();
            }
        }))
    }

    #[test]
    fn an_interrupt_stops_every_thread() {
        let settings = Settings { threads: Some(3), ..Settings::default() };
        assert_eq!(run(settings, Impatient, spin_on_all_threads), Err(Error::Interrupted));
    }

    #[test]
    fn the_time_limit_is_kept() {
        let settings = Settings { time_limit: Some(Duration::from_millis(5)), ..Settings::default() };
        assert_eq!(
            run(settings, (), spin_on_all_threads),
            Err(Error::TimeLimit { seconds: 0.005, during: String::new() })
        );
    }

    #[test]
    fn a_panic_on_a_worker_becomes_an_error() {
        let settings = Settings { threads: Some(2), ..Settings::default() };
        let outcome = run(settings, (), || Ok(map(100, |i| assert!(i != 57, "task {i}"))));
        assert_eq!(outcome, Err(Error::Internal("task 57".into())));
    }
}
