//! All that this language adds to unification.

use std::{collections::BTreeMap, rc::Rc};

use polytypic::solve::{Clash, Related, Relation, Theory};

use crate::types::{Label, Type};

pub struct Rules;

#[derive(Clone)]
pub enum Kind {
    /// The type of an integer literal, which may become `Int` or `Float`.
    Number,
    /// A variable of an annotation, with its name for messages.
    Written(Rc<str>),
}

/// The fields that each of two records lacks, and cannot be given.
pub struct Missing(pub [Vec<Label>; 2]);

type Context<'a> = Relation<'a, Type, Rules>;

impl Theory<Type> for Rules {
    type Data = Kind;
    type Mode = ();
    type Error = Missing;

    // So that no variable is bound to `Error`, and `a` can equal an alias such as `Id a`.
    const SEES_VARIABLES: bool = true;

    fn relate<'a>(&self, cx: &mut Context<'a>, left: &'a Type, right: &'a Type, (): ()) -> Related {
        let has_variable = cx.is_free(left) || cx.is_free(right);
        let has_alias = matches!((left, right), (Type::Alias(..), _) | (_, Type::Alias(..)));
        match (left, right) {
            _ if std::ptr::eq(left, right) => Ok(()),
            (Type::Error, _) | (_, Type::Error) => Ok(()),
            // A variable is bound to the alias itself if it can be, which keeps the name for messages.
            _ if has_variable && has_alias && cx.attempt(|cx| cx.structurally(left, right, ())) => Ok(()),
            (Type::Alias(..), _) => cx.relate(left.meaning(|ty| cx.shallow(ty)), right, ()),
            (_, Type::Alias(..)) => cx.relate(left, right.meaning(|ty| cx.shallow(ty)), ()),
            (Type::Record(..), Type::Record(..)) => records(cx, left, right),
            _ => cx.structurally(left, right, ()),
        }
    }

    fn check<'a>(&self, cx: &mut Context<'a>, kind: Kind, term: &'a Type) -> Related {
        match (&kind, term) {
            (Kind::Written(_), _) | (Kind::Number, Type::Named("Int" | "Float", _)) => Ok(()),
            (Kind::Number, Type::Alias(..)) => {
                let number = cx.fresh_with(kind);
                cx.relate(cx.keep(number), term.meaning(|ty| cx.shallow(ty)), ())
            }
            (Kind::Number, _) => Err(Clash),
        }
    }

    fn merge(&self, _: &mut Context<'_>, left: Kind, right: Kind) -> Result<Kind, Clash> {
        Ok(if let Kind::Number = left { left } else { right })
    }
}

/// The fields that both have must agree. Each record's rest is then the fields that only the other has.
fn records<'a>(cx: &mut Context<'a>, left: &'a Type, right: &'a Type) -> Related {
    let [(mut ours, our_rest), (mut theirs, their_rest)] = [left, right].map(|ty| ty.fields(|rest| cx.shallow(rest)));
    let mut common = Vec::new();
    ours.retain(|label, ours| theirs.remove(label).map(|theirs| common.push((*ours, theirs))).is_none());
    let lacking = |rest: &Type, fields: &BTreeMap<&Label, _>| match rest {
        Type::NoMore | Type::Var(_) if !cx.is_free(rest) => fields.keys().copied().cloned().collect(),
        _ => Vec::new(),
    };
    let missing = [lacking(our_rest, &theirs), lacking(their_rest, &ours)];
    common.into_iter().try_for_each(|(ours, theirs)| cx.relate(ours, theirs, ()))?;
    if missing != [[], []] {
        return cx.fail(Missing(missing));
    }
    let rest = match (ours.is_empty(), theirs.is_empty()) {
        (true, _) => their_rest,
        (_, true) => our_rest,
        _ => {
            let rest = cx.fresh();
            cx.keep(rest)
        }
    };
    cx.relate(our_rest, extended(cx, theirs, rest), ())?;
    cx.relate(extended(cx, ours, rest), their_rest, ())
}

fn extended<'a>(cx: &Context<'a>, fields: BTreeMap<&Label, &Type>, rest: &'a Type) -> &'a Type {
    if fields.is_empty() {
        return rest;
    }
    cx.keep(Type::record(fields.into_iter().map(|(label, ty)| (label.clone(), ty.clone())), rest.clone()))
}
