package dev.pipewright.agents.knownissues;

import dev.pipewright.agents.drift.SourceDrift;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.events.Category;
import dev.pipewright.integrations.text.Words;
import java.util.List;

/** A source that never had equal rows now has exact copies. */
public final class DeliveredTwice implements KnownIssue {
    @Override
    public String id() {
        return "delivered-twice";
    }

    @Override
    public List<Finding> recognise(Investigation investigation) {
        return investigation.sources().stream()
                .filter(source ->
                        source.repeats().canBeDropped() || source.repeats().inseparable())
                .map(source -> source.repeats().inseparable()
                        ? inseparable(investigation, source)
                        : SourceFindings.of(
                                investigation,
                                id(),
                                Category.DUPLICATE_KEY,
                                source.source(),
                                "Upstream delivered "
                                        + Words.count(source.repeats().exact(), "row") + " of " + source.source()
                                        + " again.",
                                List.of(
                                        "The copies equal other rows in every column, and the last good run had no equal rows."),
                                "Ask the owner of " + source.source()
                                        + " why rows came twice, and to remove the copies."))
                .toList();
    }

    @Override
    public List<Remedy> remedies(Finding finding, Investigation investigation) {
        return SourceFindings.about(finding, investigation)
                .filter(source -> source.repeats().canBeDropped())
                .map(source -> new Remedy(
                        "Drop exact copies of rows in " + source.source(),
                        new Remedy.Deduplicate(
                                source.source(),
                                source.repeats().identifies() ? source.repeats().key() : List.of()),
                        true))
                .toList();
    }

    private Finding inseparable(Investigation investigation, SourceDrift source) {
        return SourceFindings.of(
                investigation,
                id(),
                Category.DUPLICATE_KEY,
                source.source(),
                "Upstream seems to have delivered rows of " + source.source()
                        + " again, and they cannot be told from real ones.",
                List.of(
                        "It repeats %s, against %d in the last good run. Since equal rows are normal here, dropping them would drop facts."
                                .formatted(
                                        Words.count(source.repeats().exact(), "row"),
                                        source.repeats().exactBefore())),
                "Ask the owner of " + source.source() + " to deliver it again without the copies.");
    }
}
