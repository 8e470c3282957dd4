//! The graph of which types mention which. `edges[i]` lists the types that type `i` mentions.

/// The nodes that can be reached from `start` in one step or more.
fn reachable(edges: &[Vec<usize>], start: usize) -> Vec<bool> {
    let (mut seen, mut pending) = (vec![false; edges.len()], vec![start]);
    while let Some(node) = pending.pop() {
        pending.extend(edges[node].iter().filter(|&&next| !std::mem::replace(&mut seen[next], true)));
    }
    seen
}

/// The groups of two or more mutually recursive types, each in declaration order.
pub(super) fn groups(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let reach: Vec<_> = (0..edges.len()).map(|node| reachable(edges, node)).collect();
    let group = |a: usize| (0..edges.len()).filter(|&b| reach[a][b] && reach[b][a]).collect::<Vec<_>>();
    (0..edges.len())
        .map(|a| (a, group(a)))
        .filter(|(a, group)| group.len() > 1 && group[0] == *a)
        .map(|(_, group)| group)
        .collect()
}

/// The nodes, each after all that it has an edge to, or else a cycle.
pub(super) fn dependencies_first(edges: &[Vec<usize>]) -> Result<Vec<usize>, Vec<usize>> {
    fn visit(
        edges: &[Vec<usize>],
        node: usize,
        path: &mut Vec<usize>,
        order: &mut Vec<usize>,
    ) -> Result<(), Vec<usize>> {
        if let Some(start) = path.iter().position(|&open| open == node) {
            return Err(path.split_off(start));
        }
        if !order.contains(&node) {
            path.push(node);
            edges[node].iter().try_for_each(|&next| visit(edges, next, path, order))?;
            order.extend(path.pop());
        }
        Ok(())
    }
    let mut order = Vec::new();
    (0..edges.len()).try_for_each(|node| visit(edges, node, &mut Vec::new(), &mut order))?;
    Ok(order)
}
