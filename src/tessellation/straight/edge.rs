//! One side of a cell.

use crate::tessellation::planar::Node;

/// An edge of a cell, anticlockwise, and the cell beyond it or `NOBODY`.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: Node,
    pub to: Node,
    pub across: u32,
}
