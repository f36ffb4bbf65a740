from mcwidgets.teaching import expert_against_machine


def test_plazek_and_the_optimizer_part_only_where_the_curves_are_flat(reference_data, monkeypatch):
    monkeypatch.setenv("MCWIDGETS_DATA", str(reference_data))
    comparison = expert_against_machine()
    steep, flat = comparison.steps.query("next_state <= 125"), comparison.steps.query("next_state > 125")
    assert steep.difference.abs().max() < 0.06 < flat.difference.abs().min()
    assert flat.slope.max() < 0.15 < steep.slope.min()
    assert flat.automatic_std.min() > steep.automatic_std.max()
    assert "agrees with Plazek" in comparison.summary[0]


def test_without_his_data_nothing_is_credited_to_plazek(monkeypatch, tmp_path):
    monkeypatch.delenv("MCWIDGETS_DATA", raising=False)
    monkeypatch.setenv("MCWIDGETS_CACHE", str(tmp_path))
    monkeypatch.setenv("MCWIDGETS_OFFLINE", "1")
    comparison = expert_against_machine()
    notice, *findings = comparison.summary
    assert "generated" in notice and not any("Plazek" in sentence for sentence in findings)
    labels = [text for panel in comparison.plot().axes for text in panel.get_legend_handles_labels()[1]]
    assert "the truth" in labels and not any("Plazek" in label for label in labels)
