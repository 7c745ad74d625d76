package dev.pipewright.orchestrator.mcp;

import static dev.pipewright.orchestrator.mcp.Parameter.text;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.investigation.Symptom;
import dev.pipewright.agents.proof.Patch;
import dev.pipewright.agents.proof.ProofGate;
import dev.pipewright.agents.recognition.ConversionSearch;
import dev.pipewright.events.BadInputException;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.pipeline.Graph;
import dev.pipewright.integrations.pipeline.Node;
import dev.pipewright.orchestrator.projects.Projects;
import dev.pipewright.orchestrator.service.Service;
import dev.pipewright.orchestrator.workflow.Incident;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Puts a caller's own patch through the proof gate. It leaves no branch, commit or request behind. */
record Verifier(Projects projects, Studies studies, Desk desk) {
    ToolSpec tool() {
        List<Parameter> parameters = new ArrayList<>(List.of(
                text("incident", "The incident that the patch is to fix."),
                text("node", "Or the failing node. With neither, the nodes whose files the patch changes.")));
        parameters.addAll(CallersPatch.PARAMETERS);
        parameters.addAll(List.of(CallersConversions.PARAMETER, ReplayTools.REFRESH, Parameter.PROJECT));
        return new ToolSpec(
                "verify_patch",
                ToolSpec.Effect.RUNS_CODE,
                "Replays your fix for a fault on the default branch, and answers proven, unproven or refused, with the evidence and what to try next. Proven means: the fault reproduces, the patch repairs it, the answers agree with the last good run, and nothing is hidden. Give the whole patch each time, as diff, edits or files. It changes no branch.",
                parameters,
                call -> call.text("incident").isEmpty()
                        ? forNodes(call)
                        : desk.answer(call, service -> forIncident(call, service)));
    }

    private String forIncident(Call call, Service service) {
        if (!call.text("node").isEmpty()) {
            throw new BadInputException("Give 'incident' or 'node', not both");
        }
        Incident incident = IncidentTools.stored(service, call.text("incident")).incident();
        List<Signal> signals = service.database().read(tables -> tables.inbox().signalsOf(incident));
        return studies.with(projects.named(incident.project()), call, study -> {
            Tree patched = patched(study, call);
            VerdictText verdict = judge(study, signals, patched, call);
            service.database()
                    .change(tables -> tables.audit()
                            .record(
                                    incident.id(),
                                    call.caller().name(),
                                    "Had a patch verified over MCP: "
                                            + verdict.proof().verdict().label() + "."));
            return verdict.markdown();
        });
    }

    private String forNodes(Call call) {
        return studies.with(call.projectAmong(projects), call, study -> {
            Tree patched = patched(study, call);
            List<Signal> signals = suspects(study, patched, call).stream()
                    .<Signal>map(node -> new Signal.InvestigationRequested(node, ""))
                    .toList();
            return judge(study, signals, patched, call).markdown();
        });
    }

    /** What stands in the way is said before any replay is spent. */
    private static Tree patched(Study study, Call call) {
        study.bench().pipeline().whyUntrustedCannotRun().ifPresent(reason -> {
            throw new BadInputException("No patch can be verified here. " + reason);
        });
        return CallersPatch.apply(study.bench().code(), call.arguments());
    }

    /** A macro belongs to no node, and then whatever fails is meant. */
    private static List<String> suspects(Study study, Tree patched, Call call) {
        Investigation overview = study.overview(call);
        Graph graph = overview.current().graph();
        if (!call.text("node").isEmpty()) {
            return List.of(ReplayTools.nodeCalled(call.text("node"), graph).name());
        }
        Set<String> changed = study.bench().code().changedPaths(patched);
        List<String> edited = graph.nodes().stream()
                .filter(node -> node.path() != null && changed.contains(node.path()))
                .map(Node::name)
                .toList();
        return edited.isEmpty()
                ? overview.symptomsOf(overview.current()).stream()
                        .map(Symptom::node)
                        .distinct()
                        .toList()
                : edited;
    }

    private static VerdictText judge(Study study, List<Signal> signals, Tree patched, Call call) {
        Investigation investigation = study.investigation(signals, call);
        if (call.items("conversions").isEmpty()) {
            return judge(study, investigation, patched, call);
        }
        call.report("Trying the conversions on the rows that both days share");
        try (Investigation wider =
                CallersConversions.applyTo(investigation, study.registry(), call.items("conversions"))) {
            return judge(study, wider, patched, call);
        }
    }

    private static VerdictText judge(Study study, Investigation investigation, Tree patched, Call call) {
        call.report("Replaying the patch and comparing its answers");
        return new VerdictText(
                study,
                patched,
                new ProofGate(investigation).judge(Patch.of(patched)),
                ConversionSearch.candidates(investigation));
    }
}
