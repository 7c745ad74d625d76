package dev.pipewright.agents.knownissues;

import dev.pipewright.agents.drift.InputDrift;
import dev.pipewright.agents.investigation.History;
import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Symptom;
import dev.pipewright.events.Category;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.integrations.text.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** A source is missing, may not be read, or cannot be parsed. */
public final class UnreadableSource implements KnownIssue {
    @Override
    public String id() {
        return "unreadable-source";
    }

    @Override
    public List<Finding> recognise(Investigation investigation) {
        List<Finding> findings = new ArrayList<>();
        investigation.symptoms().stream()
                .filter(symptom -> symptom.isError()
                        && investigation
                                .current()
                                .graph()
                                .node(symptom.node())
                                .filter(Node::isSource)
                                .isPresent())
                .forEach(symptom -> findings.add(failing(investigation, symptom)));
        investigation.drift().map(InputDrift::missing).orElse(Map.of()).forEach((source, lookAlikes) -> {
            if (SourceFindings.isRead(investigation, source) && !(investigation.history() instanceof History.Broken)) {
                findings.add(SourceFindings.of(
                        investigation,
                        id(),
                        Category.MISSING_RELATION,
                        source,
                        "The source " + source + " is missing.",
                        List.of(
                                lookAlikes.isEmpty()
                                        ? "No new table holds its rows."
                                        : "Its rows may be in " + Words.list(lookAlikes)
                                                + ", but a kept copy, or a part of it, looks the same as a renamed table."),
                        "Ask the owner of " + source
                                + " to deliver it. If it was renamed, send the DDL as a schema-change event."));
            }
        });
        return findings;
    }

    private Finding failing(Investigation investigation, Symptom symptom) {
        String source = symptom.node();
        boolean denied = symptom.category() == Category.PERMISSION;
        return SourceFindings.of(
                investigation,
                id(),
                symptom.category(),
                source,
                "The source " + source + (denied ? " may not be read." : " cannot be read."),
                List.of(symptom.text()),
                "Ask the owner of " + source
                        + (denied ? " to grant read access again." : " to deliver it again in its usual form."));
    }
}
