//! Vectors indexed by variables, literals or offsets, without bounds checks in release builds.
//!
//! The engine keeps one invariant for their sake: a literal gets in only after every table has
//! grown to hold it, and an offset comes only from the structure that owns the table. Debug builds,
//! and so all tests, check each access. The same checks in a release build cost 4% or more.

use std::{
    marker::PhantomData,
    ops::{Deref, DerefMut, Index, IndexMut},
};

use tailcut_instances::{Lit, Var};

/// What a [`Table`] can be indexed by.
pub trait Key: Copy {
    /// How many keys each variable has.
    const PER_VARIABLE: usize = 1;

    fn offset(self) -> usize;
}

impl Key for Var {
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

impl Key for usize {
    #[inline(always)]
    fn offset(self) -> usize {
        self
    }
}

#[derive(Clone)]
pub struct Table<K, T>(Vec<T>, PhantomData<K>);

impl<K: Key, T: Clone> Table<K, T> {
    pub fn new(variables: usize, filler: T) -> Self {
        Self(vec![filler; K::PER_VARIABLE * variables], PhantomData)
    }

    /// Makes room for `variables` variables in all.
    pub fn grow(&mut self, variables: usize, filler: T) {
        debug_assert!(K::PER_VARIABLE * variables >= self.0.len());
        self.0.resize(K::PER_VARIABLE * variables, filler);
    }
}

impl<T> Table<usize, T> {
    /// Asks the processor to fetch an item that will be read soon.
    #[inline(always)]
    pub fn prefetch(&self, offset: usize) {
        let _address = self.0.as_ptr().wrapping_add(offset);
        #[cfg(target_arch = "x86_64")]
        // SAFETY: every x86-64 has this instruction, and it faults at no address.
        unsafe {
            std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(_address.cast());
        }
    }

    #[inline(always)]
    pub fn slice(&self, start: usize, len: usize) -> &[T] {
        debug_assert!(start + len <= self.0.len());
        // SAFETY: the invariant of this module.
        unsafe { self.0.get_unchecked(start..start + len) }
    }

    #[inline(always)]
    pub fn slice_mut(&mut self, start: usize, len: usize) -> &mut [T] {
        debug_assert!(start + len <= self.0.len());
        // SAFETY: the invariant of this module.
        unsafe { self.0.get_unchecked_mut(start..start + len) }
    }
}

impl<K, T> Default for Table<K, T> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<K: Key, T> Index<K> for Table<K, T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, key: K) -> &T {
        debug_assert!(key.offset() < self.0.len());
        // SAFETY: the invariant of this module.
        unsafe { self.0.get_unchecked(key.offset()) }
    }
}

impl<K: Key, T> IndexMut<K> for Table<K, T> {
    #[inline(always)]
    fn index_mut(&mut self, key: K) -> &mut T {
        debug_assert!(key.offset() < self.0.len());
        // SAFETY: the invariant of this module.
        unsafe { self.0.get_unchecked_mut(key.offset()) }
    }
}

impl<K, T> Deref for Table<K, T> {
    type Target = Vec<T>;

    fn deref(&self) -> &Vec<T> {
        &self.0
    }
}

impl<K, T> DerefMut for Table<K, T> {
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.0
    }
}

impl<K, T> FromIterator<T> for Table<K, T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().collect(), PhantomData)
    }
}
