//! The oracle for constrained distance: Dijkstra's algorithm on a visibility graph.
//!
//! A path turns at a post a hair's breadth from a wall's vertex, in each angle between the walls that meet there, so
//! it never has to touch one.

use std::f64::consts::{PI, TAU};

use geo::{Contains, Intersects, LinesIter};
use thiessen::geo_types::{Coord, Line, LineString, MultiPolygon, coord};

use crate::invariants::gap;

pub const HAIR: f64 = 1e-7;

pub struct Visibility {
    walls: Vec<Line>,
    posts: Vec<Coord>,
    /// From each sample to each post.
    paths: Vec<Vec<f64>>,
}

impl Visibility {
    pub fn new(ground: &MultiPolygon, barriers: &[LineString], samples: &[Coord]) -> Self {
        let all = ground.lines_iter().chain(barriers.iter().flat_map(LineString::lines));
        let walls: Vec<Line> = all.filter(|wall| wall.start != wall.end).collect();
        let mut turns: Vec<Coord> =
            walls.iter().flat_map(|wall| [wall.start, wall.end]).chain(samples.iter().copied()).collect();
        turns.sort_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
        turns.dedup();
        let posts = turns.iter().flat_map(|&at| posts_round(at, &walls)).filter(|post| ground.contains(post)).collect();
        let mut graph = Self { walls, posts, paths: Vec::new() };
        let steps: Vec<Vec<f64>> = graph.posts.iter().map(|&post| graph.steps_from(post)).collect();
        let start = |sample: Coord| {
            graph.posts.iter().map(move |&post| if gap(post, sample) < 2.0 * HAIR { 0.0 } else { f64::INFINITY })
        };
        graph.paths = samples.iter().map(|&sample| shortest(start(sample).collect(), &steps)).collect();
        graph
    }

    pub fn distances(&self, at: Coord) -> Vec<f64> {
        let steps = self.steps_from(at);
        let by_best_post =
            |paths: &Vec<f64>| paths.iter().zip(&steps).map(|(path, step)| path + step).fold(f64::INFINITY, f64::min);
        self.paths.iter().map(by_best_post).collect()
    }

    fn steps_from(&self, at: Coord) -> Vec<f64> {
        let is_clear = |post: Coord| !self.walls.iter().any(|wall| wall.intersects(&Line::new(at, post)));
        self.posts.iter().map(|&post| if is_clear(post) { gap(at, post) } else { f64::INFINITY }).collect()
    }
}

fn posts_round(at: Coord, walls: &[Line]) -> Vec<Coord> {
    use geo::{Distance, Euclidean};
    let touching = walls.iter().filter(|wall| Euclidean.distance(&geo::Point(at), *wall) < 1e-12);
    let ends = touching.flat_map(|wall| [wall.start, wall.end]).filter(|&end| gap(end, at) > 1e-12);
    let mut angles: Vec<f64> = ends.map(|end| (end.y - at.y).atan2(end.x - at.x)).collect();
    angles.sort_by(f64::total_cmp);
    angles.push(angles.first().map_or(0.0, |first| first + TAU));
    if angles.len() == 1 {
        return vec![at];
    }
    let wedges = angles.windows(2).filter(|pair| pair[1] - pair[0] > 1e-9);
    let shares = |width: f64| if width > PI { &[0.25, 0.75][..] } else { &[0.5][..] };
    let directions =
        wedges.flat_map(|pair| shares(pair[1] - pair[0]).iter().map(|share| pair[0] + share * (pair[1] - pair[0])));
    let middles = angles.windows(2).filter(|pair| pair[1] - pair[0] > PI).map(|pair| 0.5 * (pair[0] + pair[1]));
    directions.chain(middles).map(|angle| at + coord! { x: angle.cos(), y: angle.sin() } * HAIR).collect()
}

fn shortest(mut paths: Vec<f64>, steps: &[Vec<f64>]) -> Vec<f64> {
    let mut open: Vec<usize> = (0..paths.len()).collect();
    while let Some(nearest) = (0..open.len()).min_by(|&a, &b| paths[open[a]].total_cmp(&paths[open[b]])) {
        let from = open.swap_remove(nearest);
        open.iter().for_each(|&to| paths[to] = paths[to].min(paths[from] + steps[from][to]));
    }
    paths
}
