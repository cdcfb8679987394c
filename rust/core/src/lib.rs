//! The mathematics of HugeGrp. Each module uses only those listed before it:
//! [`runtime`], [`field`], [`linear`], [`module`], [`perm`], [`store`], [`action`], [`orbit`], [`chain`], [`tree`], [`conjugacy`],
//! [`subgroups`], [`classification`], [`ring`].

pub mod runtime;

pub mod field;

pub mod linear;

pub mod module;

pub mod perm;

pub mod store;

pub mod action;

pub mod orbit;

pub mod chain;

pub mod tree;

pub mod conjugacy;

pub mod subgroups;

pub mod classification;

pub mod ring;
