//! Overlapping I/O with work. There are more lanes than the job has threads, each with buffers
//! of its own and plain blocking code. A lane computes only while it holds one of the job's
//! processors, and lends it to another lane while it waits.

use std::cell::RefCell;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use crate::runtime::job::Job;
use crate::runtime::parallel::{serially, wait};
use crate::runtime::{abandon, checkpoint, memory_wanted, threads};

/// One may read and one write while all processors compute.
const EXTRA_LANES: usize = 2;
/// Another lane is not worth smaller buffers than this.
const ROOMY_LANE: usize = 32 << 20;
/// Two blocks of the disk, so that a pass moves on under any cap.
const SMALLEST_LANE: usize = 8 << 10;
/// Buffers grow no further once the pieces of a bucket have about this many bytes, at which a transfer
/// takes longer than finding its place.
const AMPLE_PIECE: f64 = (2 << 20) as f64;

/// A number that threads can wait for.
#[derive(Default)]
struct WaitableCount(Mutex<usize>, Condvar);

impl WaitableCount {
    /// Waits until `attempt` succeeds on the number.
    fn when(&self, mut attempt: impl FnMut(&mut usize) -> bool) {
        loop {
            let mut number = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            if attempt(&mut number) {
                return;
            }
            drop(self.1.wait_timeout(number, Duration::from_millis(10)));
            checkpoint();
        }
    }

    fn take(&self) {
        self.when(|free| free.checked_sub(1).map(|fewer| *free = fewer).is_some());
    }

    fn raise(&self) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) += 1;
        self.1.notify_all();
    }
}

thread_local! {
    /// The free processors of the loop that this thread holds one of.
    static PROCESSORS: RefCell<Option<Arc<WaitableCount>>> = const { RefCell::new(None) };
}

/// Runs `wait`, which blocks but needs no processor. Another lane may use the processor meanwhile.
pub fn waiting<T>(wait: impl FnOnce() -> T) -> T {
    let Some(processors) = PROCESSORS.take() else { return wait() };
    processors.raise();
    let outcome = wait();
    processors.take();
    PROCESSORS.set(Some(processors));
    outcome
}

/// Makes the tasks of a loop pass one of their steps in order.
#[derive(Default)]
pub struct Turns(WaitableCount);

impl Turns {
    /// Runs `step`, which needs no processor, after that of every earlier task.
    /// Tasks count from 0, and each must take its turn exactly once, or the later ones wait for it.
    pub fn take<T>(&self, task: usize, step: impl FnOnce() -> T) -> T {
        waiting(|| {
            self.0.when(|turn| *turn == task);
            let outcome = step();
            self.0.raise();
            outcome
        })
    }
}

/// `[task(state, 0), ..., task(state, count - 1)]` on `lanes` threads, each with a state of its own.
pub fn overlap<S, T: Send>(
    lanes: usize,
    count: usize,
    state: impl Fn() -> S + Sync,
    task: impl Fn(&mut S, usize) -> T + Sync,
) -> Vec<T> {
    let (next, results) = (AtomicUsize::new(0), Mutex::new(Vec::with_capacity(count)));
    let take_tasks = || {
        let mut own = None;
        for index in std::iter::repeat_with(|| next.fetch_add(1, Relaxed)).take_while(|&i| i < count) {
            checkpoint();
            let result = task(own.get_or_insert_with(&state), index);
            results.lock().unwrap_or_else(PoisonError::into_inner).push((index, result));
        }
    };
    match Job::current().filter(|_| lanes.min(count) > 1 && PROCESSORS.with_borrow(Option::is_none)) {
        Some(job) => on_threads(&job, lanes.min(count), take_tasks),
        None => take_tasks(),
    }
    let mut results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

fn on_threads(job: &Arc<Job>, lanes: usize, work: impl Fn() + Sync) {
    let processors = Arc::new(WaitableCount(Mutex::new(threads()), Condvar::new()));
    let lane = || {
        let with_processor = || {
            processors.take();
            PROCESSORS.set(Some(processors.clone()));
            work();
        };
        // The job keeps any failure.
        serially(|| job.enter(with_processor)).ok();
        PROCESSORS.take().inspect(|processors| processors.raise());
    };
    thread::scope(|scope| {
        let others: Vec<_> =
            (1..lanes).filter_map(|_| thread::Builder::new().spawn_scoped(scope, lane).ok()).collect();
        lane();
        wait(job, || others.iter().all(|other| other.is_finished()));
    });
    if let Some(failure) = job.failure() {
        abandon(failure.clone());
    }
}

/// How a pass shares out the memory of its job, and where its files go.
#[derive(Clone)]
pub struct Lanes {
    pub directory: Arc<Path>,
    pub count: usize,
    /// What the buffers of each lane may take.
    pub bytes: usize,
}

impl Lanes {
    /// For passes over about `data` bytes.
    pub fn new(directory: &Arc<Path>, data: f64) -> Self {
        // An eighth is left for the tables of a pass.
        let budget = memory_wanted() / 8 * 7;
        let count = (budget / ROOMY_LANE).clamp(1 + EXTRA_LANES, threads() + EXTRA_LANES);
        let ample = ((data * AMPLE_PIECE).sqrt() as usize).max(1 << 20);
        // A lane has a buffer for unaligned transfers, too.
        let share = budget / count - (budget / count / 4).min(1 << 20);
        Self { directory: directory.clone(), count, bytes: share.clamp(SMALLEST_LANE, ample.min(1 << 30)) }
    }

    /// How many items fill `1/parts` of a lane. Where there is room, they are whole blocks.
    pub fn items<T>(&self, parts: usize) -> usize {
        let items = self.bytes / parts / size_of::<T>();
        if items >= 4096 { items / 4096 * 4096 } else { items.max(1) }
    }

    /// [`overlap`] on these lanes.
    pub fn run<S, T: Send>(
        &self,
        count: usize,
        state: impl Fn() -> S + Sync,
        task: impl Fn(&mut S, usize) -> T + Sync,
    ) -> Vec<T> {
        overlap(self.count, count, state, task)
    }

    /// Runs `pass` when no other thread of the job is in one, since each plans with all the memory.
    /// `pass` must not call this again, or it waits for itself.
    pub fn alone<T>(pass: impl FnOnce() -> T) -> T {
        let Some(job) = Job::current() else { return pass() };
        loop {
            if let Ok(_alone) = job.pass.try_lock() {
                return pass();
            }
            checkpoint();
            thread::sleep(Duration::from_millis(1));
        }
    }
}
