"""A seeded batch of the random jobs that mix features. mixed_runs.py runs as many as are asked for."""
import harness
from harness import PROGRAM
from mixed_runs import NO_FAULTS, findings_of

SEEDS = range(40)


@harness.linux_only
class Mixed(harness.Case):
    def test_no_job_has_a_fault_and_most_give_results(self):
        findings = {seed: findings_of(PROGRAM, seed) for seed in SEEDS}
        self.assertEqual({seed: found for seed, found in findings.items() if set(found) - NO_FAULTS}, {})
        self.assertGreater(sum(not found for found in findings.values()), 0.8 * len(SEEDS))

    def test_raises_go_in_the_same_places_in_a_mine_that_is_moved_or_in_feet(self):
        for seed in (100, 326):  # several places for their raises are equally good, or nearly
            self.assertEqual(findings_of(PROGRAM, seed, twins=True), {})

    def test_a_tie_between_two_placings_goes_the_same_way_when_the_rows_are_shuffled(self):
        self.assertEqual(findings_of(PROGRAM, 368, twins=True), {})

    def test_the_profit_allows_for_the_fill_that_goes_with_a_stope_that_is_left_out(self):
        self.assertEqual(findings_of(PROGRAM, 535), {})

    def test_two_stopes_that_start_on_one_day_keep_their_order_in_a_revision(self):
        self.assertEqual(findings_of(PROGRAM, 82), {})

    def test_a_sequence_takes_no_development_ore_from_a_stope_that_is_mined(self):
        self.assertEqual(findings_of(PROGRAM, 145), {})

    def test_lifts_that_touch_along_an_edge_each_have_their_own_ramp(self):
        self.assertEqual(findings_of(PROGRAM, 248), {})

    def test_the_job_that_a_strategy_writes_finds_nothing_changed_in_its_results(self):
        self.assertEqual(findings_of(PROGRAM, 219), {})

    def test_a_box_that_fails_with_its_new_skins_leaves_a_revision_of_several_methods(self):
        self.assertEqual(findings_of(PROGRAM, 517), {})


if __name__ == "__main__":
    harness.main()
