use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::raster::Color;

const PAGED: BlitCosts =
    BlitCosts { page_height: 8, column_step: 1, rectangle: 48, largest_piece: 1024 };

/// From a header of six bytes to several system calls for each rectangle.
fn color_displays() -> [BlitCosts; 3] {
    [3, 6, 64].map(|rectangle| BlitCosts {
        page_height: 1,
        column_step: 1,
        rectangle,
        largest_piece: 8192,
    })
}

/// Sends all the damage between two pictures, and gives its cost.
fn send(old: &Canvas, new: &Canvas, costs: BlitCosts) -> usize {
    let mut damage = Damage::new(old.clone(), costs);
    damage.add(new.bounds());
    let mut total = 0;
    while let Some(piece) = damage.next_piece(new, 0) {
        let is_paged = |area: &Rect| {
            area.y.is_multiple_of(costs.page_height)
                && area.height.is_multiple_of(costs.page_height)
        };
        assert!(piece.areas.iter().all(is_paged));
        assert!(costs.page_height == 1 || piece.areas.iter().all(|area| area.height == 8));
        assert!(damage.cost(&piece.areas) <= costs.largest_piece + costs.rectangle);
        total += damage.cost(&piece.areas);
        damage.record(new, &piece);
    }
    assert!(damage.sent == *new);
    total
}

/// A black picture with a patch, of whose pixels about one in `spacing` is white.
fn patch(width: usize, height: usize, area: Rect, spacing: usize) -> Canvas {
    let mut canvas = Canvas::new(width, height);
    for y in 0..area.height {
        for x in 0..area.width {
            if ((x * 73 + y * 151 + 7).pow(2) % 1009).is_multiple_of(spacing) {
                canvas
                    .fill(Rect { x: area.x + x, y: area.y + y, width: 1, height: 1 }, Color::WHITE);
            }
        }
    }
    canvas
}

#[test]
fn a_sprite_that_moves_on_an_oled_costs_a_fraction_of_a_frame() {
    for spacing in [1, 2, 5] {
        let sprite = |x, y| patch(128, 64, Rect { x, y, width: 16, height: 16 }, spacing);
        for y in 0..16 {
            // Each rectangle is taken to start a page, which costs a byte more than a move.
            let costs = BlitCosts { rectangle: 56, ..PAGED };
            let cost = send(&sprite(30, y), &sprite(34, y + 3), costs);
            assert!(cost * 100 <= 128 * 64 * 12, "{spacing} {y}: {cost}");
        }
    }
}

#[test]
fn a_whole_frame_costs_little_more_than_its_pixels() {
    for spacing in [1, 2, 9] {
        let black = Canvas::new(128, 64);
        let cost = send(&black, &patch(128, 64, black.bounds(), spacing), PAGED);
        assert!(cost * 10 <= 128 * 64 * 11, "{spacing}: {cost}");
        let black = Canvas::new(480, 320);
        let noise = patch(480, 320, black.bounds(), spacing);
        for costs in color_displays() {
            let cost = send(&black, &noise, costs);
            assert!(cost * 100 <= 480 * 320 * 101, "{spacing} {costs:?}: {cost}");
        }
    }
}

#[test]
fn a_digit_in_color_costs_little_more_than_its_cell() {
    let cell = Rect { x: 100, y: 200, width: 12, height: 24 };
    for costs in color_displays() {
        let cost = send(&patch(480, 320, cell, 2), &patch(480, 320, cell, 3), costs);
        assert!(cost <= 12 * 24 + costs.rectangle, "{costs:?}: {cost}");
    }
}

#[test]
fn a_sprite_that_moves_in_color_costs_a_fraction_of_a_frame_however_far_it_goes() {
    for spacing in [1, 2, 5] {
        let sprite = |x, y| patch(480, 320, Rect { x, y, width: 40, height: 40 }, spacing);
        for (x, y) in [(103, 102), (130, 130), (400, 110), (10, 270)] {
            for costs in color_displays() {
                let cost = send(&sprite(100, 100), &sprite(x, y), costs);
                assert!(cost * 100 <= 480 * 320 * 3, "{spacing} {x} {y} {costs:?}: {cost}");
            }
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_damage_is_mended(areas in prop::collection::vec((0..100usize, 0..48usize, 1..28usize, 1..16usize), 0..12)) {
        let black = Canvas::new(128, 64);
        let mut canvas = black.clone();
        for (x, y, width, height) in areas {
            canvas.fill(Rect { x, y, width, height }, Color::WHITE);
        }
        send(&black, &canvas, PAGED);
        send(&black, &canvas, BlitCosts { page_height: 1, column_step: 1, rectangle: 6, largest_piece: 500 });
    }
}
