//! Each file in `ui` makes one mistake, and the `.stderr` beside it is what the user then reads.

#[test]
fn mistakes_are_explained() {
    let cases = trybuild::TestCases::new();
    // With a case that must pass, the cases are built and not only checked, as some errors require.
    cases.pass("tests/ui/pass/*.rs");
    cases.compile_fail("tests/ui/*.rs");
}
