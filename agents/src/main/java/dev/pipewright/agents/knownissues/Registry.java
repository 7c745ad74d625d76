package dev.pipewright.agents.knownissues;

import dev.pipewright.agents.investigation.Investigation;
import dev.pipewright.agents.spellings.ModelConversion;
import dev.pipewright.agents.spellings.NullPlaceholder;
import dev.pipewright.agents.spellings.Respelling;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import java.util.stream.Stream;

/** The known issues and respellings: ours, and those that users add. */
public record Registry(List<KnownIssue> issues, List<Respelling> respellings) {
    public Registry {
        issues = List.copyOf(issues);
        respellings = List.copyOf(respellings);
    }

    public static Registry builtIn() {
        return load(Registry.class.getClassLoader());
    }

    /** Everything that the class loader declares as a service. */
    public static Registry load(ClassLoader loader) {
        List<Respelling> respellings = ServiceLoader.load(Respelling.class, loader).stream()
                .map(ServiceLoader.Provider::get)
                .toList();
        List<KnownIssue> issues = new ArrayList<>();
        ServiceLoader.load(KnownIssue.class, loader).forEach(issues::add);
        Stream.concat(Stream.of(NullPlaceholder.ID), respellings.stream().map(Respelling::id))
                .map(RespelledColumn::new)
                .forEach(issues::add);
        return new Registry(issues, respellings);
    }

    /** With the conversions that a model proposed in one incident. */
    public Registry knowing(List<ModelConversion> conversions) {
        return new Registry(
                Stream.concat(issues.stream(), Stream.of(new RespelledColumn(ModelConversion.ID)))
                        .toList(),
                Stream.concat(respellings.stream(), Stream.of(ModelConversion.asRespelling(conversions)))
                        .toList());
    }

    /** What is wrong, given that the fault reproduces. Never empty: what no rule explains is a finding too. */
    public List<Finding> recognise(Investigation investigation) {
        List<Finding> findings = issues.stream()
                .flatMap(issue -> issue.recognise(investigation).stream())
                .toList();
        return findings.isEmpty() ? List.of(Unexplained.observed(investigation)) : findings;
    }

    public List<Remedy> remedies(Finding finding, Investigation investigation) {
        return issues.stream()
                .filter(issue -> issue.id().equals(finding.knownIssue()))
                .flatMap(issue -> issue.remedies(finding, investigation).stream())
                .toList();
    }
}
