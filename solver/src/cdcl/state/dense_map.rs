//! A value for each variable or each literal, without bounds checks in release builds.
//!
//! # Safety
//!
//! Only [`Var`] and [`Lit`] are keys, and a map never shrinks. So an access is in bounds if the key
//! is a variable of the engine, and the map has grown to the engine's variables. Both hold
//! throughout `cdcl`, outside which this type cannot be named:
//!
//! - Literals come from outside through `Core::load` and `Searcher::extend`, which assert that they
//!   are in range, and through `Exchange`, which passes only the variables that all forks share.
//! - Variables are added by `Searcher::extend` and by `factor`. Each grows the maps in use before
//!   it stores a new literal, and `Searcher::run_round` grows the rest before the search goes on.
//!
//! Debug builds, and so all tests, check each access. In a release build that costs 4% or more.

use std::{
    marker::PhantomData,
    ops::{Deref, DerefMut, Index, IndexMut},
};

use tailcut_instances::{Lit, Var};

use self::sealed::Key;

mod sealed {
    /// No other module can name this trait, and so none can add a kind of key.
    pub trait Key: Copy {
        const PER_VARIABLE: usize;

        fn offset(self) -> usize;
    }
}

impl Key for Var {
    const PER_VARIABLE: usize = 1;

    #[inline(always)]
    fn offset(self) -> usize {
        self.index()
    }
}

impl Key for Lit {
    const PER_VARIABLE: usize = 2;

    #[inline(always)]
    fn offset(self) -> usize {
        self.index()
    }
}

#[derive(Clone)]
pub struct DenseMap<K, T>(Vec<T>, PhantomData<K>);

impl<K: Key, T: Clone> DenseMap<K, T> {
    pub fn new(variables: usize, filler: T) -> Self {
        Self(vec![filler; K::PER_VARIABLE * variables], PhantomData)
    }

    /// Makes room for at least `variables` variables.
    pub fn grow(&mut self, variables: usize, filler: T) {
        self.0.resize(self.0.len().max(K::PER_VARIABLE * variables), filler);
    }
}

impl<K, T> Default for DenseMap<K, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<K: Key, T> Index<K> for DenseMap<K, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, key: K) -> &T {
        debug_assert!(key.offset() < self.0.len());
        // SAFETY: the key is one of the engine's, and the map covers those; see the module's
        // comment.
        unsafe { self.0.get_unchecked(key.offset()) }
    }
}

impl<K: Key, T> IndexMut<K> for DenseMap<K, T> {
    #[inline(always)]
    fn index_mut(&mut self, key: K) -> &mut T {
        debug_assert!(key.offset() < self.0.len());
        // SAFETY: as in `index`.
        unsafe { self.0.get_unchecked_mut(key.offset()) }
    }
}

/// As a slice it is checked, and cannot change its length.
impl<K, T> Deref for DenseMap<K, T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<K, T> DerefMut for DenseMap<K, T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

/// Takes one value for each key, in order.
impl<K, T> FromIterator<T> for DenseMap<K, T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect(), PhantomData)
    }
}
