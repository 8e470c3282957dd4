//! The type-level descriptions of a field that the library's operations are indexed by: its *view*,
//! for the walk, and its *code*, for everything else.

use std::cell::RefCell;

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::GenericParam;

use super::{
    matches::Recipe,
    places::{self, Places},
};
use crate::{
    model::{Comp, Container, Form, Item, Leaf, Mark, Namesake, Node, Sharing},
    tokens::{Scope, argument, at, list, names, relocate},
};

/// Gives the view of a node.
type Spelling<'f> = &'f dyn Fn(&Node) -> TokenStream;

pub(super) struct Codes<'a> {
    pub(super) item: &'a Item<'a>,
    pub(super) places: Places,
    /// The leaves asked for so far, and whether each may assume the walk's bounds.
    leaves: RefCell<Vec<(Node, bool)>>,
}

/// The code that owns the item, or any member of its family, given the one that owns its parameters.
pub(crate) fn own_code(scope: &Scope, params: &TokenStream) -> TokenStream {
    if !scope.params.iter().any(|param| matches!(param, GenericParam::Type(_))) {
        return quote!(__p::Whole<__p::Auto>);
    }
    let codes = list(scope.params.iter().filter(|p| !matches!(p, GenericParam::Lifetime(_))).map(|_| params.clone()));
    quote!(__p::Compose<#codes>)
}

/// The generics that code for a whole family has, the code that owns its parameters when it is
/// consumed, and the bounds that this needs.
pub(crate) fn family_bounds(
    items: &[Item<'_>],
    shared: bool,
    places: &Places,
) -> (Scope, TokenStream, Vec<TokenStream>) {
    let (mut scope, mut cloning) = (items[0].scope.clone(), Vec::new());
    for codes in items.iter().map(Codes::new) {
        scope.predicates.extend(codes.scope().predicates.split_off(codes.item.scope.predicates.len()));
        cloning.extend(codes.ownership(shared).1);
    }
    (scope, if shared { quote!(__p::Cloned) } else { unshared(items, places) }, cloning)
}

/// The code of a parameter that is not known to be `Clone`. If it has to be, that is because of a pointer in
/// one of the fields that the derive cannot see into.
fn unshared(items: &[Item<'_>], places: &Places) -> TokenStream {
    let hides = |node: &Node| node.is_unknown() && node.is_generic();
    let suspects = items.iter().flat_map(|item| item.slots().map(|node| item.field(node.field)));
    let suspects: Vec<_> = suspects.filter(|field| field.node.any(hides)).collect();
    let names: Vec<_> = suspects.iter().map(|field| &*field.place).collect();
    let blame = suspects.first().map(|first| places.blame(&names.join(" or "), first.node.span));
    quote!(__p::Plain<#blame>)
}

/// The code of a container, from those of its arguments.
pub(super) fn composed(comp: &Comp, args: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let mut args = args.into_iter();
    if let Container::Pointer(_) = comp.container {
        let target = args.next();
        return comp.pointer_code(quote!(__p::Ptr<#target>));
    }
    let args = list(args);
    quote!(__p::Compose<#args>)
}

impl<'a> Codes<'a> {
    pub(super) fn new(item: &'a Item<'a>) -> Self {
        Self { item, places: Places::default(), leaves: RefCell::default() }
    }

    /// What an error in this node points at.
    pub(super) fn blame(&self, node: &Node) -> TokenStream {
        let field = self.item.field(node.field);
        self.places.blame(&field.place, field.node.span)
    }

    /// The function `name` of `Op<.., code, ty, rest>`, for the field `node`.
    pub(super) fn op(
        &self,
        name: &str,
        node: &Node,
        code: &TokenStream,
        ty: &TokenStream,
        rest: TokenStream,
    ) -> TokenStream {
        self.op_at(name, node, &|node| node.is_recursive() || node.is_generic(), [code, ty, &rest])
    }

    /// The same, for an operation whose positions are in the nodes that pass `is_position`.
    pub(super) fn op_at(
        &self,
        name: &str,
        node: &Node,
        is_position: &dyn Fn(&Node) -> bool,
        [code, ty, rest]: [&TokenStream; 3],
    ) -> TokenStream {
        let lent = node.descendants(true).into_iter().any(|node| node.is_reference() && node.any(is_position));
        let changes = matches!(name, "each_mut" | "map" | "map_ref" | "zip");
        // A code always fits a parameter or a scalar.
        let blame = if matches!(node.form, Form::Param(_) | Form::Scalar) { quote!(()) } else { self.blame(node) };
        let blame = if lent && changes { quote!(__p::Lent<#blame>) } else { blame };
        let name = syn::Ident::new(name, at(node.span));
        quote_spanned!(at(node.span)=> <__p::Op<#blame, #code, #ty, #rest>>::#name)
    }

    /// `op`, a function that changes the field's positions if it has any. For a sealed one, using it does not compile.
    pub(super) fn unless_sealed(&self, node: &Node, has_positions: bool, op: TokenStream) -> TokenStream {
        if !(node.sealed && has_positions) {
            return op;
        }
        let blame = self.blame(node);
        quote!(__p::refuse_sealed::<#blame, _>(#op))
    }

    /// The function that frees a field, if that needs care.
    fn freeing(&self, node: &Node, code: &TokenStream, ty: &TokenStream) -> Option<TokenStream> {
        node.may_be_deep().then(|| self.op("free", node, code, ty, quote!()))
    }

    /// The recipe that calls the operation `name` (`map` or `map_ref`) from `ty` to `out`.
    pub(super) fn mapping(
        &self,
        name: &str,
        node: &Node,
        code: &TokenStream,
        ty: &TokenStream,
        out: &TokenStream,
    ) -> Recipe {
        Recipe {
            group: None,
            call: Some(self.op(name, node, code, ty, quote!(__Cx, #out))),
            free_inputs: (name == "map").then(|| self.freeing(node, code, ty)).flatten().into_iter().collect(),
            free_result: node
                .may_be_deep()
                .then(|| self.op(&format!("free_{name}"), node, code, ty, quote!(__Cx, #out))),
        }
    }

    /// The recipe that moves a field into the result.
    pub(super) fn moving(&self, node: &Node, code: &TokenStream, ty: &TokenStream) -> Recipe {
        Recipe { free_inputs: self.freeing(node, code, ty).into_iter().collect(), ..Recipe::default() }
    }

    /// The `Head` or `HeadView` of the list `__L`, from the `index`th of the item's parameters on.
    pub(super) fn listed(&self, index: usize, head: TokenStream) -> TokenStream {
        let before = self.item.scope.params[..index].iter().filter(|param| !matches!(param, GenericParam::Lifetime(_)));
        let tail = before.fold(quote!(__L), |list, _| quote!(<#list as __p::List>::Tail));
        quote!(<#tail as __p::List>::#head)
    }

    /// The view of a field. If `parametric`, parameters have the views in `__L`.
    pub(super) fn view(&self, field: &Node, parametric: bool) -> TokenStream {
        self.view_with(field, parametric, &|leaf| self.leaf(leaf, true))
    }

    /// The same, but saying nothing of its leaves. The item's own facts may depend on this view's.
    pub(super) fn outline(&self, field: &Node, parametric: bool) -> TokenStream {
        self.view_with(field, parametric, &|_| quote!(__p::Opaque<__p::Unexamined>))
    }

    fn view_with(&self, field: &Node, parametric: bool, leaf: Spelling<'_>) -> TokenStream {
        // With the same text at the same place wherever it is used, a missing impl is reported only once.
        relocate(self.spelt_view(field, parametric, leaf, &|node| places::own_view(self.item, node)), field.span)
    }

    /// A view, spelt out down to each `leaf`, and to the parts that have their `own`.
    fn spelt_view(&self, node: &Node, parametric: bool, leaf: Spelling<'_>, own: Spelling<'_>) -> TokenStream {
        let spelt_out = parametric && node.is_generic() || node.is_marked();
        match &node.form {
            Form::Leaf(_) => leaf(node),
            Form::Value => quote!(__p::Auto),
            Form::Param(index) if parametric => self.listed(*index, quote!(HeadView)),
            Form::Member(_) if parametric => quote!(__p::GenericView<__L>),
            Form::Comp(comp) if spelt_out => {
                let mut args = comp.args.iter().map(|arg| self.spelt_view(arg, parametric, leaf, own));
                if let Container::Pointer(_) = comp.container {
                    let target = args.next();
                    let view = quote!(__p::PointerView<#target>);
                    return comp.either(view.clone(), |_| quote!(__p::GenericView<(#view, ())>));
                }
                let args = list(args);
                quote!(__p::GenericView<#args>)
            }
            _ => own(node),
        }
    }

    /// The code of a node, given those of the parameters. `out` renames them for the result.
    pub(super) fn code(
        &self,
        node: &Node,
        param: &dyn Fn(usize) -> TokenStream,
        out: &dyn Fn(&TokenStream) -> TokenStream,
    ) -> TokenStream {
        match &node.form {
            _ if !node.is_generic() => self.whole(node),
            Form::Param(index) => param(*index),
            Form::Member(_) => {
                let params = self.item.scope.params.iter().enumerate();
                let codes =
                    list(params.filter(|(_, p)| !matches!(p, GenericParam::Lifetime(_))).map(|(i, _)| param(i)));
                quote!(__p::Compose<#codes>)
            }
            Form::Phantom => {
                let out = out(&node.ty);
                quote!(__p::Phantom<#out>)
            }
            Form::Leaf(Leaf { inside: Some(inside), .. }) => self.code(inside, param, out),
            Form::Comp(comp) => composed(comp, comp.args.iter().map(|arg| self.code(arg, param, out))),
            _ => {
                let view = self.leaf(node, false);
                quote!(__p::Whole<#view>)
            }
        }
    }

    /// The view of any node.
    pub(super) fn any_view(&self, node: &Node) -> TokenStream {
        self.spelt_view(node, false, &|leaf| self.leaf(leaf, true), &|_| quote!(__p::Auto))
    }

    /// The code of a node that is handled whole, through its view.
    pub(super) fn whole(&self, node: &Node) -> TokenStream {
        let view = self.any_view(node);
        let blame = node.any(Node::is_unknown).then(|| self.blame(node));
        quote!(__p::Whole<#view, #blame>)
    }

    /// The code that owns a node, given the one that owns parameters.
    pub(super) fn own(&self, node: &Node, params: &TokenStream) -> TokenStream {
        self.code(node, &|_| params.clone(), &TokenStream::clone)
    }

    /// `Plain`, or `Cloned` with the bounds that it needs.
    pub(super) fn ownership(&self, shared: bool) -> (TokenStream, Vec<TokenStream>) {
        if shared {
            (quote!(__p::Cloned), self.bound_held(&quote!(__p::Clone)))
        } else {
            (unshared(std::slice::from_ref(self.item), &self.places), Vec::new())
        }
    }

    fn bound_held(&self, bound: &TokenStream) -> Vec<TokenStream> {
        let held = self.held().into_iter().map(|i| argument(&self.item.scope.params[i]));
        held.map(|param| quote!(#param: #bound)).collect()
    }

    pub(super) fn held(&self) -> Vec<usize> {
        self.item.type_params().into_iter().filter(|&i| self.item.is_held(i)).collect()
    }

    /// The item's generics, with the bounds that its tables ask of generic keys, and its pins of their targets.
    pub(super) fn scope(&self) -> Scope {
        let bounds = self.item.nodes(true).filter_map(|node| match &node.form {
            Form::Comp(Comp { container: Container::Table { hashed }, args, .. }) if args[0].is_generic() => {
                let key = &args[0].ty;
                Some(if *hashed { quote!(#key: __p::Hash + __p::Eq) } else { quote!(#key: __p::Ord) })
            }
            _ => None,
        });
        let pinned = self.item.nodes(false).filter_map(|node| match &node.form {
            Form::Comp(comp) if comp.container == Container::Pointer(Sharing::Pinned) && node.is_generic() => {
                let target = &comp.args[0].ty;
                Some(match &comp.namesake {
                    Some(Namesake { is_standard, .. }) => quote!(#target: __p::UnpinIf<#is_standard>),
                    None => quote!(#target: __p::UnpinIf<true>),
                })
            }
            _ => None,
        });
        self.item.scope.clone().with(bounds).with(pinned)
    }

    /// The same, with the bounds that the walk needs. They are on parameters, never on fields, whose
    /// types may lead back to the item.
    pub(super) fn walk_scope(&self) -> Scope {
        let item = self.item;
        if let Some(bounds) = &item.bound {
            return self.scope().with(bounds.iter().map(|bound| quote!(#bound)));
        }
        let mut bounds = Vec::new();
        for index in item.type_params() {
            let param = argument(&item.scope.params[index]);
            if !item.opaque_params.contains(&item.param_name(index)) {
                bounds.push(quote!(#param: __p::Walk));
            } else if item.nodes(true).any(|node| matches!(node.form, Form::Param(held) if held == index)) {
                bounds.push(quote!(#param: __p::Clone + __p::PartialEq));
            }
        }
        let projections = item.nodes(false).filter(|node| matches!(node.form, Form::Projection));
        bounds.extend(projections.map(|Node { ty, .. }| quote!(#ty: __p::Walk)));
        self.scope().with(bounds)
    }

    fn leaf(&self, node: &Node, bounded: bool) -> TokenStream {
        let bounded = bounded && node.is_generic();
        let mut leaves = self.leaves.borrow_mut();
        let same = |(known, was_bounded): &(Node, bool)| *was_bounded == bounded && known.key() == node.key();
        let index = leaves.iter().position(same).unwrap_or(leaves.len());
        if index == leaves.len() {
            leaves.push((node.clone(), bounded));
        }
        let marker = self.marker(index, node);
        quote!(__p::Opaque<#marker>)
    }

    /// The marker carries the leaf's parameters, which an associated type would leave unconstrained.
    fn marker(&self, index: usize, node: &Node) -> TokenStream {
        let params = node.params.iter().map(|&i| argument(&self.item.scope.params[i]));
        quote!(__Leaf<#index, (#(__p::PhantomData<#params>,)*)>)
    }

    /// For each leaf, the impl that says which traits it has.
    pub(super) fn leaves(&self) -> TokenStream {
        let leaves = self.leaves.borrow();
        let impls = leaves.iter().enumerate().map(|(index, (node, bounded))| {
            let (ty, marker) = (&node.ty, self.marker(index, node));
            let deep = matches!(node.form, Form::Leaf(Leaf { deep: true, .. }));
            let blame = self.blame(node);
            let ignored = node.is_ignored().then(|| quote!(@ignored));
            let marking = match node.mark() {
                Some(Mark::Listed) => quote!(Listed),
                Some(Mark::Id) => quote!(Id),
                Some(Mark::Field) => quote!(Field),
                Some(Mark::Opaque | Mark::Ignored) | None => quote!(Hidden),
            };
            let with = node.stand_in().into_iter();
            let body = quote! {
                __p::leaf_traits!(#ignored #ty, #blame, #deep #(, #with)*);
                const MARKING: __p::Marking = __p::Marking::#marking;
            };
            let scope = if *bounded { self.walk_scope() } else { self.item.scope.clone() };
            scope.restrict(&names(ty)).plain(quote!(__p::LeafTraits<#ty> for #marker), body)
        });
        let marker = (!leaves.is_empty()).then(|| {
            quote!(
                pub struct __Leaf<const __N: __p::usize, __T>(__T);
            )
        });
        quote!(#marker #(#impls)*)
    }
}
