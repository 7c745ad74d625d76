package dev.pipewright.orchestrator.slack;

import dev.pipewright.integrations.slack.Card;
import dev.pipewright.integrations.slack.Post;
import java.util.List;

/** The first reply in an incident's thread: all that its request says, or its issues if it has none. */
record Detail(Story story) {
    Post post() {
        Card card = new Card(story.disclosure());
        List<Passage> passages = story.request() != null
                ? story.proof()
                : story.issues().stream()
                        .flatMap(body -> Passage.of(body).stream())
                        .toList();
        if (passages.isEmpty()) {
            card.paragraph(story.incident().cause().summary())
                    .labelled("Affected", String.join(", ", story.affected()));
        }
        passages.forEach(passage -> draw(card, passage));
        return card.post("The detail of incident " + story.id());
    }

    private static Card draw(Card card, Passage passage) {
        return switch (passage.kind()) {
            case PARAGRAPH -> card.labelled(passage.heading(), passage.lines().get(0));
            case LIST -> card.bullets(passage.heading(), passage.lines());
            case CODE -> card.code(passage.heading(), passage.lines().get(0));
            case TABLE ->
                passage.isTheProof()
                        ? card.bullets("Proof", passage.conditions(true))
                        : card.code(passage.heading(), String.join("\n", passage.lines()));
        };
    }
}
