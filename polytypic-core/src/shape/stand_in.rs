//! Teaching the generic functions a leaf of another crate's.

use alloc::string::{String, ToString};
use core::{
    fmt::{Debug, Display},
    str::FromStr,
};

#[cfg(feature = "proptest")]
use proptest::strategy::{BoxedStrategy, Strategy};

use crate::shape::{
    Auto, Blame, Need, Opener, View, Walk, Whole, copy, enforce,
    reflect::{Contents, Notation, Owned, Proxy, Samples, Type, Value},
};

/// How to write a leaf `X` as a value that the [`generic`](crate::generic) functions can look into.
///
/// Name the type that implements this in `#[regular(with = ..)]` on a field, or in `#[regular(with(X = ..))]` on a type
/// for each `X` in its fields. The leaf is then shown, read, encoded, counted and generated as its form. It is compared
/// and copied by its own `PartialEq` and `Clone`, and ordered as its form if it is not `Ord`.
///
/// ```
/// use polytypic::{StandIn, Walk, generic::{read, show}};
///
/// #[derive(Debug, PartialEq)]
/// struct Even(u8);
///
/// struct AsHalf;
///
/// impl StandIn<Even> for AsHalf {
///     type Form = u8;
///
///     fn to_form(even: &Even) -> u8 { even.0 / 2 }
///     fn from_form(half: u8) -> Option<Even> { half.checked_mul(2).map(Even) }
/// }
///
/// #[derive(Walk, Debug, PartialEq)]
/// struct Frame(#[regular(with = AsHalf)] Even);
///
/// assert_eq!(show(&Frame(Even(8))), "Frame(4)");
/// assert_eq!(read("Frame(4)"), Ok(Frame(Even(8))));
/// assert!(read::<Frame>("Frame(200)").is_err());
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not say how to write a `{X}`",
    note = "implement `polytypic::StandIn<{X}>` for it; `AsText` needs `Display` and `FromStr`",
    note = "for a leaf inside a container, name its type on the type that has the field, as in `#[regular(with(SmolStr = AsText))]`"
)]
pub trait StandIn<X> {
    /// What is written in the leaf's place.
    type Form: Walk + Debug + 'static;

    /// The form of a leaf. Equal leaves should have equal forms.
    fn to_form(leaf: &X) -> Self::Form;

    /// The leaf that has this form. `None` refuses it: reading then fails.
    ///
    /// The generators know only the forms. `cardinality` counts those, `empty` tries the smallest, and `enumerate` and
    /// `arbitrary` pass over any that are refused. So if nearly all are, give a `strategy`, and do not `enumerate`.
    fn from_form(form: Self::Form) -> Option<X>;

    /// Where [`arbitrary`](crate::generic::arbitrary) gets its forms, and how it shrinks them. By default it makes up
    /// any. `docs/types.md` has an example.
    #[cfg(feature = "proptest")]
    fn strategy() -> Option<BoxedStrategy<Self::Form>> {
        None
    }

    /// Checks a need on the form, at the place `B`.
    #[doc(hidden)]
    fn __inspect<N: Need, B: Blame>() {
        enforce::<N, B, Auto, Self::Form>();
    }

    /// Opens the leaf as its form.
    #[doc(hidden)]
    fn __open<K: Opener<X>>(k: K) -> K::Out {
        k.parts(Self::to_form, Self::from_form)
    }

    /// The leaf's contents, if its view is `V`.
    #[doc(hidden)]
    fn __contents<V: View<X>>() -> &'static Contents
    where
        X: 'static,
    {
        &const {
            let form = |leaf: Value<'_>| leaf.downcast_ref().map(Self::to_form).map(Owned::new);
            let build = |form: Owned| Self::from_form(form.downcast()?).map(Owned::viewed::<V, X>);
            let proxy = Proxy { ty: Type::of::<Self::Form>(), build };
            Contents {
                parts: form,
                from_parts: proxy,
                key: form,
                #[cfg(feature = "proptest")]
                samples: Samples::Chosen(proxy, || Some(Self::strategy()?.prop_map(Owned::new).boxed())),
                #[cfg(not(feature = "proptest"))]
                samples: Samples::Like(proxy),
                notation: Notation::Form,
            }
        }
    }
}

/// The [`StandIn`] that writes a leaf as the string that its `Display` gives, and reads it with `FromStr`.
///
/// The generators try arbitrary strings, which suits only a leaf that any string can be.
///
/// ```
/// use polytypic::{AsText, Walk, generic::{decode, encode}};
///
/// #[derive(Walk, Debug, PartialEq)]
/// struct Host(#[regular(with = AsText)] std::net::SocketAddrV4);
///
/// let host = Host("192.0.2.1:80".parse().unwrap());
/// assert_eq!(decode(&encode(&host)), Ok(host));
/// ```
pub struct AsText;

#[diagnostic::do_not_recommend]
impl<X: Display + FromStr> StandIn<X> for AsText {
    type Form = String;

    fn to_form(leaf: &X) -> String {
        leaf.to_string()
    }

    fn from_form(text: String) -> Option<X> {
        text.parse().ok()
    }
}

/// The [`StandIn`] that writes a leaf as its own type is written.
///
/// An `ignore` field of a few types is left out of the stored forms, although the type is [`Walk`]: `Pin<Box<_>>`, and
/// those of `thin_vec`, `triomphe` and `serde_json`. This stores it, exactly and at any depth.
///
/// ```
/// use std::pin::Pin;
/// use polytypic::{AsItself, Walk, generic::{decode, encode}};
///
/// #[derive(Walk, Debug, PartialEq)]
/// struct Node(u8, #[regular(ignore, with = AsItself)] Pin<Box<f64>>);
///
/// let node = Node(1, Box::pin(0.1));
/// assert_eq!(decode(&encode(&node)), Ok(node));
/// ```
pub struct AsItself;

#[diagnostic::do_not_recommend]
impl<X: Walk + Debug + 'static> StandIn<X> for AsItself {
    type Form = X;

    fn to_form(leaf: &X) -> X {
        copy::<Whole<X::View>, X>(leaf)
    }

    fn from_form(form: X) -> Option<X> {
        Some(form)
    }

    /// Encoding needs no copy.
    fn __open<K: Opener<X>>(k: K) -> K::Out {
        k.structure::<X::View>()
    }
}
