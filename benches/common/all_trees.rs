//! Adds the types with 60 variants. They are slow to compile, so only `traversals` includes this file.
#![allow(dead_code, reason = "a type without vectors leaves a helper unused")]

pub use crate::common::trees::*;

language! {
    box60
    [U0 0 U1 1 U2 2 U3 3 U4 4 U5 5 U6 6 U7 7 U8 8 U9 9 U10 10 U11 11 U12 12 U13 13 U14 14 U15 15 U16 16 U17 17
     U18 18]
    [B0 0 B1 1 B2 2 B3 3 B4 4 B5 5 B6 6 B7 7 B8 8 B9 9 B10 10 B11 11 B12 12 B13 13 B14 14 B15 15 B16 16 B17 17
     B18 18 B19 19 B20 20 B21 21 B22 22 B23 23 B24 24 B25 25 B26 26 B27 27 B28 28 B29 29 B30 30 B31 31 B32 32 B33 33
     B34 34 B35 35 B36 36 B37 37 B38 38 B39 39]
    []
}
language! {
    vec60
    [U0 0 U1 1 U2 2 U3 3 U4 4 U5 5 U6 6 U7 7 U8 8 U9 9 U10 10 U11 11 U12 12 U13 13 U14 14 U15 15 U16 16 U17 17
     U18 18]
    [B0 0 B1 1 B2 2 B3 3 B4 4 B5 5 B6 6 B7 7 B8 8 B9 9 B10 10 B11 11 B12 12 B13 13 B14 14 B15 15 B16 16 B17 17
     B18 18 B19 19 B20 20 B21 21 B22 22 B23 23 B24 24 B25 25 B26 26 B27 27 B28 28 B29 29]
    [V0 0 V1 1 V2 2 V3 3 V4 4 V5 5 V6 6 V7 7 V8 8 V9 9]
}
