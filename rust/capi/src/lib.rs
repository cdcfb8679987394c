//! The C interface that `include/hugegrp.h` declares and documents.
//!
//! The command `hugegrp` runs the same operations, through [`job`] and [`call`].
//!
//! Safety, for every function here: pointers are valid for what the header says of them.
#![expect(clippy::missing_safety_doc, reason = "the header states the contract")]

mod heap;
mod host;
mod job;
mod kind;
mod operations;
mod options;
mod value;

use std::ffi::{CStr, c_char, c_int, c_void};
use std::{ptr, slice};

use hugegrp_arith::perm::Draft;
use hugegrp_arith::runtime::{self, Error, Result};

pub use host::Callbacks;
pub use job::{Failure, job};
pub use operations::call;
pub use options::{Options, directory};
pub use value::Value;

fn export(value: Value) -> *mut Value {
    Box::into_raw(Box::new(value))
}

/// The slice at `data`, which may be null if it is empty.
unsafe fn borrow<'a, T>(data: *const T, count: usize) -> &'a [T] {
    // SAFETY: the caller's contract.
    if count == 0 { &[] } else { unsafe { slice::from_raw_parts(data, count) } }
}

/// Runs `work` as a job, and turns its outcome into a status and a value.
fn run(
    options: Option<&Value>,
    host: Option<&Callbacks>,
    work: impl FnOnce(&mut Options) -> Result<Value>,
) -> (c_int, Value) {
    let host = host.copied().unwrap_or_default();
    match Options::parse(options)
        .map_err(|error| Failure::new(&error))
        .and_then(|options| job(options, host, work))
    {
        Ok(value) => (0, value),
        Err(Failure { status, message }) => (status, message.as_str().into()),
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hugegrp_call(
    operation: *const c_char,
    arguments: *const Value,
    options: *const Value,
    host: *const Callbacks,
    result: *mut *mut Value,
) -> c_int {
    // SAFETY: the caller's contract.
    let (operation, arguments, options, host) = unsafe {
        let operation = operation.as_ref().map(|first| CStr::from_ptr(first).to_string_lossy());
        (operation, arguments.as_ref(), options.as_ref(), host.as_ref())
    };
    let outcome = run(options, host, |options| {
        let operation = operation.ok_or_else(|| Error::input("the name of the operation is NULL"))?;
        operations::call(&operation, arguments.map_or(Ok(&[][..]), Value::list)?, options)
    });
    // SAFETY: the caller's contract.
    unsafe { deliver(outcome, result) }
}

/// Gives the status, and writes the value to `result` unless that is null.
unsafe fn deliver((status, value): (c_int, Value), result: *mut *mut Value) -> c_int {
    if !result.is_null() {
        // SAFETY: the caller's contract.
        unsafe { result.write(export(value)) };
    }
    status
}

/// A null pointer, as from `hugegrp_item` beyond the end of a list, counts as nothing.
unsafe fn view<'a>(value: *const Value) -> &'a Value {
    // SAFETY: the caller's contract.
    unsafe { value.as_ref() }.unwrap_or(&Value::Nothing)
}

#[unsafe(no_mangle)]
pub extern "C" fn hugegrp_new_constant(kind: c_int) -> *mut Value {
    export(if matches!(kind, 1 | 2) { Value::Boolean(kind == 2) } else { Value::Nothing })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hugegrp_new_integer(limbs: *const u64, count: usize, negative: c_int) -> *mut Value {
    // SAFETY: the caller's contract.
    export(Value::Integer { limbs: unsafe { borrow(limbs, count) }.to_vec(), negative: negative != 0 })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hugegrp_new_string(bytes: *const c_char, count: usize) -> *mut Value {
    // SAFETY: the caller's contract.
    export(Value::String(unsafe { borrow(bytes.cast(), count) }.to_vec()))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hugegrp_new_words(words: *const u64, count: usize) -> *mut Value {
    // SAFETY: the caller's contract.
    export(Value::Words(unsafe { borrow(words, count) }.to_vec()))
}

#[unsafe(no_mangle)]
pub extern "C" fn hugegrp_new_list() -> *mut Value {
    export(Value::List(Vec::new()))
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hugegrp_push(list: *mut Value, item: *mut Value) {
    // SAFETY: the caller's contract; `item` came from `export`.
    let item = if item.is_null() { Value::Nothing } else { *unsafe { Box::from_raw(item) } };
    // SAFETY: the caller's contract.
    if let Some(Value::List(items)) = unsafe { list.as_mut() } {
        items.push(item);
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hugegrp_new_permutation(
    degree: u64,
    fill: Option<unsafe extern "C" fn(*mut c_void, u64, usize, *mut u64)>,
    trusted: c_int,
    options: *const Value,
    host: *const Callbacks,
    result: *mut *mut Value,
) -> c_int {
    // SAFETY: the caller's contract.
    let (options, host) = unsafe { (options.as_ref(), host.as_ref()) };
    let outcome = run(options, host, |_| {
        let (fill, draft) =
            (fill.ok_or_else(|| Error::input("a permutation needs its images"))?, Draft::new(degree)?);
        draft.fill(|first, images| {
            // SAFETY: `fill` writes as many images as it is asked for.
            unsafe {
                fill(
                    host.map_or(ptr::null_mut(), |host| host.context),
                    first,
                    images.len(),
                    images.as_mut_ptr(),
                )
            };
            Ok(())
        })?;
        Ok(if trusted != 0 { draft.trusted() } else { draft.checked()? }.into())
    });
    // SAFETY: the caller's contract.
    unsafe { deliver(outcome, result) }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hugegrp_kind(value: *const Value) -> c_int {
    // SAFETY: the caller's contract.
    match unsafe { view(value) } {
        Value::Nothing => 0,
        Value::Boolean(truth) => 1 + c_int::from(*truth),
        Value::Integer { negative, .. } => 3 + c_int::from(*negative),
        Value::String(_) => 5,
        Value::Words(_) => 6,
        Value::List(_) => 7,
        Value::Permutation(_) => 8,
        Value::Object(_) => 9,
    }
}

fn contents(value: &Value) -> (*const c_void, usize) {
    match value {
        Value::Integer { limbs: words, .. } | Value::Words(words) => (words.as_ptr().cast(), words.len()),
        Value::String(bytes) => (bytes.as_ptr().cast(), bytes.len()),
        Value::Permutation(table) => (table.images().as_ptr().cast(), table.degree()),
        Value::List(items) => (ptr::null(), items.len()),
        Value::Nothing | Value::Boolean(_) | Value::Object(_) => (ptr::null(), 0),
    }
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hugegrp_length(value: *const Value) -> usize {
    // SAFETY: the caller's contract.
    contents(unsafe { view(value) }).1
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hugegrp_data(value: *const Value) -> *const c_void {
    // SAFETY: the caller's contract.
    contents(unsafe { view(value) }).0
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hugegrp_item(list: *const Value, index: usize) -> *const Value {
    // SAFETY: the caller's contract.
    unsafe { view(list) }.list().ok().and_then(|items| items.get(index)).map_or(ptr::null(), ptr::from_ref)
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hugegrp_clone(value: *const Value) -> *mut Value {
    // SAFETY: the caller's contract.
    export(unsafe { view(value) }.clone())
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn hugegrp_free(value: *mut Value) {
    if !value.is_null() {
        // SAFETY: the value came from `export`, and the caller gives it up.
        drop(unsafe { Box::from_raw(value) });
    }
}

#[unsafe(no_mangle)]
pub extern "C" fn hugegrp_memory_in_use() -> usize {
    heap::allocated() + runtime::mapped_bytes()
}

#[unsafe(no_mangle)]
pub extern "C" fn hugegrp_disk_in_use() -> u64 {
    runtime::disk::bytes_in_use()
}
