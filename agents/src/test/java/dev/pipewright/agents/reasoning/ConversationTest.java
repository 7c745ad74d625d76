package dev.pipewright.agents.reasoning;

import static org.assertj.core.api.Assertions.assertThat;

import dev.pipewright.integrations.files.Tree;
import dev.pipewright.integrations.model.Turn;
import java.util.List;
import org.junit.jupiter.api.Test;

class ConversationTest {
    @Test
    void aRefusalEndsItAtOnceAndItsTokensCount() {
        Counsel counsel = ScriptedCounsel.replying(new Turn.Reply("", List.of(), 30, 12, "refused to answer"));
        Briefing briefing = new Briefing(Tree.empty().withText("pipewright.yml", "kind: sql\nsources: data\n"));

        Ending ending =
                counsel.ask(new Request(AgentRole.ANALYSIS, "analysis", "0a1b2c3d", 1, briefing, List.of(), null));

        assertThat(ending)
                .isInstanceOfSatisfying(
                        Ending.Stopped.class,
                        stopped -> assertThat(stopped.sentence())
                                .isEqualTo("The language model stopped, because scripted refused to answer."));
        assertThat(counsel.useIn("0a1b2c3d").orElseThrow()).contains("1 call, 42 tokens");
    }
}
