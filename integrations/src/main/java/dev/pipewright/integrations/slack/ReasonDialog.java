package dev.pipewright.integrations.slack;

import com.slack.api.model.block.Blocks;
import com.slack.api.model.block.composition.BlockCompositions;
import com.slack.api.model.block.element.BlockElements;
import com.slack.api.model.view.Views;
import dev.pipewright.events.Json;
import java.util.List;
import java.util.Map;

/** Asks why a fix is declined. What is typed comes back as an {@link Interaction} with the click's action and value. */
public record ReasonDialog(SlackApi api) {
    static final String FIELD = "reason";
    private static final int MAX_REASON = 2_000;

    /** Slack hands this back with the answer, which otherwise knows nothing of the message. */
    record Origin(String channel, String value) {}

    /** Slack allows three seconds from the click. */
    public void open(Interaction click) {
        api.call(methods -> methods.viewsOpen(request -> request.triggerId(click.id())
                .view(Views.view(view -> view.type("modal")
                        .callbackId(click.action())
                        .privateMetadata(Json.write(new Origin(click.channel(), click.value())))
                        .title(Views.viewTitle(title -> title.type("plain_text").text("Decline this fix")))
                        .submit(Views.viewSubmit(
                                submit -> submit.type("plain_text").text("Decline")))
                        .close(Views.viewClose(close -> close.type("plain_text").text("Cancel")))
                        .blocks(List.of(Blocks.input(input -> input.blockId(FIELD)
                                .label(BlockCompositions.plainText("What is wrong with it?"))
                                .hint(BlockCompositions.plainText(
                                        "The reason is kept with the request, and this fix is not offered again."))
                                .element(BlockElements.plainTextInput(field ->
                                        field.actionId(FIELD).multiline(true).maxLength(MAX_REASON))))))))));
    }

    /** An acknowledgement that keeps the dialog open, with this under its field. */
    public static Map<String, Object> objection(String text) {
        return Map.of("response_action", "errors", "errors", Map.of(FIELD, text));
    }
}
