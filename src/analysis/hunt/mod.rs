//! The guided hunt: questions on calls, until one clause is wrong.
