//! Parallel loops whose results do not depend on the number of threads.
//!
//! The calling thread takes tasks too, so it keeps polling the host for interrupts.

use std::cell::Cell;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::job::Job;
use super::{abandon, checkpoint, threads};

thread_local! {
    static IN_PARALLEL_LOOP: Cell<bool> = const { Cell::new(false) };
    static LINGERING: Cell<bool> = const { Cell::new(false) };
}

/// Keeps a worker awake for a next loop. One that slept would often be woken on the caller's core,
/// above all in a virtual machine, and stay there for longer than a short loop lasts.
fn linger() {
    /// It bridges the serial step between two loops, and wastes little after the last.
    const PATIENCE: Duration = Duration::from_millis(1);
    if LINGERING.replace(true) {
        return;
    }
    let mut last_work = Instant::now();
    while last_work.elapsed() < PATIENCE {
        match rayon::yield_now() {
            Some(rayon::Yield::Executed) => last_work = Instant::now(),
            _ => std::thread::yield_now(),
        }
    }
    LINGERING.set(false);
}

/// A pool of at least `workers` threads, or `None` if the system grants none.
fn pool(workers: usize) -> Option<Arc<ThreadPool>> {
    static POOL: Mutex<Option<(u32, Arc<ThreadPool>)>> = Mutex::new(None);
    let mut cached = POOL.lock().unwrap_or_else(PoisonError::into_inner);
    let process = std::process::id();
    match cached.take() {
        // After a fork the threads are gone, and even dropping their pool could block.
        Some((owner, pool)) if owner != process => std::mem::forget(pool),
        Some((_, pool)) if pool.current_num_threads() >= workers => *cached = Some((process, pool)),
        _ => {}
    }
    if cached.is_none() {
        let builder = ThreadPoolBuilder::new().num_threads(workers).thread_name(|i| format!("hugegrp-{i}"));
        *cached = Some((process, Arc::new(builder.build().ok()?)));
    }
    cached.as_ref().map(|(_, pool)| pool.clone())
}

/// `[task(0), ..., task(count - 1)]`, with a checkpoint before each. Nested loops run serially.
pub fn map<T: Send>(count: usize, task: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let checked = |index: usize| {
        checkpoint();
        task(index)
    };
    let workers = if count < 2 || IN_PARALLEL_LOOP.get() { 0 } else { threads().min(count) - 1 };
    let Some((job, pool)) =
        Job::current().filter(|_| workers > 0).and_then(|job| Some((job, pool(workers)?)))
    else {
        return (0..count).map(checked).collect();
    };
    let (next, working) = (AtomicUsize::new(0), AtomicUsize::new(workers));
    let results = Mutex::new(Vec::with_capacity(count));
    let take_tasks = || {
        let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let own = serially(|| {
            job.enter(|| indices.take_while(|&i| i < count).map(|i| (i, checked(i))).collect::<Vec<_>>())
        });
        results.lock().unwrap_or_else(PoisonError::into_inner).extend(own.into_iter().flatten());
    };
    pool.in_place_scope(|scope| {
        for _ in 0..workers {
            scope.spawn(|_| {
                take_tasks();
                working.fetch_sub(1, Ordering::Release);
                if !LINGERING.get() {
                    rayon::spawn(linger);
                }
            });
        }
        take_tasks();
        wait(&job, || working.load(Ordering::Acquire) == 0);
    });
    if let Some(failure) = job.failure() {
        abandon(failure.clone());
    }
    let mut results = results.into_inner().unwrap_or_else(PoisonError::into_inner);
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Like [`map`], but stays on this thread if `nanoseconds` of work would not pay for waking others.
pub fn map_costing<T: Send>(count: usize, nanoseconds: f64, task: impl Fn(usize) -> T + Sync) -> Vec<T> {
    /// Several times the tens of microseconds that a sleeping thread takes to wake.
    const WORTH_SHARING: f64 = 150_000.0;
    if nanoseconds > WORTH_SHARING { map(count, task) } else { (0..count).map(task).collect() }
}

/// Runs `work`, which must not unwind, with its loops kept on this thread.
pub(super) fn serially<T>(work: impl FnOnce() -> T) -> T {
    let outer = IN_PARALLEL_LOOP.replace(true);
    let outcome = work();
    IN_PARALLEL_LOOP.set(outer);
    outcome
}

pub(super) fn wait(job: &Job, finished: impl Fn() -> bool) {
    /// The other threads of a short loop end within this time, and a sleep would hold it up.
    const SPINNING: Duration = Duration::from_millis(2);
    /// A tenth of that, so that sleeping adds at most a tenth to a wait.
    const NAP: Duration = Duration::from_micros(200);
    let started = Instant::now();
    while !finished() {
        if started.elapsed() < SPINNING {
            std::thread::yield_now();
        } else {
            job.poll();
            std::thread::sleep(NAP);
        }
    }
}

/// Calls `task(offset, chunk)` in parallel on the consecutive chunks of `data`.
pub fn for_chunks<T: Send, R: Send>(
    data: &mut [T],
    chunk_len: usize,
    task: impl Fn(usize, &mut [T]) -> R + Sync,
) -> Vec<R> {
    if data.len() <= chunk_len {
        return vec![task(0, data)];
    }
    let chunks: Vec<_> = data.chunks_mut(chunk_len).map(Mutex::new).collect();
    map(chunks.len(), |i| task(i * chunk_len, &mut chunks[i].lock().unwrap_or_else(PoisonError::into_inner)))
}
