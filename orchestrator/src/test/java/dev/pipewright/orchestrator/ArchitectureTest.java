package dev.pipewright.orchestrator;

import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;

import dev.pipewright.events.Event;
import dev.pipewright.events.Signal;
import dev.pipewright.integrations.git.GitRepository;
import dev.pipewright.integrations.process.ChildProcess;
import dev.pipewright.orchestrator.forge.Reviews;
import java.net.Socket;
import java.net.URL;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    @Test
    void dependenciesPointOneWay() {
        layeredArchitecture()
                .consideringOnlyDependenciesInLayers()
                .layer("orchestrator")
                .definedBy("dev.pipewright.orchestrator..")
                .layer("agents")
                .definedBy("dev.pipewright.agents..")
                .layer("integrations")
                .definedBy("dev.pipewright.integrations..")
                .layer("events")
                .definedBy("dev.pipewright.events..")
                .whereLayer("orchestrator")
                .mayNotBeAccessedByAnyLayer()
                .whereLayer("agents")
                .mayOnlyBeAccessedByLayers("orchestrator")
                .whereLayer("integrations")
                .mayOnlyBeAccessedByLayers("orchestrator", "agents")
                .check(ProductClasses.ALL);
    }

    @Test
    void agentsKnowNoFramework() {
        noClasses()
                .that()
                .resideInAPackage("dev.pipewright.agents..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "io.quarkus..", "org.apache.kafka..", "org.eclipse.jgit..", "org.jdbi..", "org.duckdb..")
                .check(ProductClasses.ALL);
    }

    @Test
    void theWorkflowTouchesNothingOutside() {
        noClasses()
                .that()
                .resideInAPackage("..orchestrator.workflow..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "..orchestrator.storage..",
                        "..integrations.git..",
                        "..integrations.forge..",
                        "..events.kafka..",
                        "java.nio..")
                .check(ProductClasses.ALL);
    }

    @Test
    void onlyAPersonsApprovalMovesTheDefaultBranch() {
        noClasses()
                .that()
                .doNotBelongToAnyOf(Reviews.class)
                .should()
                .callMethod(GitRepository.class, "fastForwardDefault", String.class)
                .check(ProductClasses.ALL);
    }

    /** A rerun is the one exception: its address and its command are settings, and the event only names the task. */
    @Test
    void whatCallsOutOrStartsAProgramNeverSeesASignal() {
        noClasses()
                .that()
                .resideInAPackage("dev.pipewright.integrations..")
                .and()
                .resideOutsideOfPackage("..rerun..")
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Signal.class, Event.class)
                .check(ProductClasses.ALL);
        noClasses()
                .that()
                .resideInAnyPackage("dev.pipewright.events..", "dev.pipewright.agents..")
                .should()
                .dependOnClassesThat(resideInAnyPackage("java.net.http..", "org.eclipse.jgit..")
                        .or(belongToAnyOf(URL.class, Socket.class, ProcessBuilder.class, ChildProcess.class)))
                .check(ProductClasses.ALL);
    }

    @Test
    void packagesAreNamedForWhatTheyAreAbout() {
        noClasses()
                .should()
                .resideInAnyPackage("..util..", "..common..", "..impl..", "..manager..")
                .check(ProductClasses.ALL);
    }
}
