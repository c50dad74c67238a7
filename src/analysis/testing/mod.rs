//! Expectations: plunit tests, and the stated answers of a query.
