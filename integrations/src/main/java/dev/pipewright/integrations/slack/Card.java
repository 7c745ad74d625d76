package dev.pipewright.integrations.slack;

import com.google.gson.Gson;
import com.slack.api.model.block.Blocks;
import com.slack.api.model.block.LayoutBlock;
import com.slack.api.model.block.composition.ConfirmationDialogObject;
import com.slack.api.model.block.composition.PlainTextObject;
import com.slack.api.model.block.element.BlockElement;
import com.slack.api.model.block.element.ButtonElement;
import com.slack.api.model.block.element.RichTextElement;
import com.slack.api.model.block.element.RichTextListElement;
import com.slack.api.model.block.element.RichTextPreformattedElement;
import com.slack.api.model.block.element.RichTextSectionElement;
import com.slack.api.util.json.GsonFactory;
import dev.pipewright.integrations.text.Disclosure;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * Builds a message that is within Slack's limits and the project's disclosure, whatever it is given. Text goes in as
 * rich text or plain text, never as markup.
 */
public final class Card {
    /** Slack refuses blocks of about 13,000 characters in all, though it documents no such limit. */
    private static final int MAX_JSON = 12_000;

    private static final int MAX_TEXT = 2_900;
    private static final int MIN_TEXT = 20;
    private static final int MAX_PARTS = 24;
    private static final int MAX_ITEMS = 8;
    private static final int MAX_URL = 1_000;
    /** Code is worth more room than a sentence. */
    private static final int CODE_SHARE = 4;

    private static final Gson GSON =
            GsonFactory.createSnakeCase().newBuilder().disableHtmlEscaping().create();

    private final Disclosure disclosure;
    /** Each part is drawn for a given length of its texts. */
    private final List<IntFunction<LayoutBlock>> parts = new ArrayList<>();
    /** Always shown, and last. */
    private final List<LayoutBlock> foot = new ArrayList<>();

    public Card(Disclosure disclosure) {
        this.disclosure = disclosure;
    }

    public Card header(String text) {
        return add(length -> Blocks.header(header -> header.text(plain(text, 150))));
    }

    public Card paragraph(String text) {
        return labelled("", text);
    }

    /** A bold label above its text; nothing if there is no text. */
    public Card labelled(String label, String text) {
        String shown = safe(text).strip();
        return shown.isEmpty() ? this : rich(label, length -> section(text(shown, length)));
    }

    public Card bullets(String label, List<String> items) {
        List<String> all =
                items.stream().map(this::safe).filter(item -> !item.isBlank()).toList();
        List<String> shown = all.size() <= MAX_ITEMS
                ? all
                : Stream.concat(
                                all.stream().limit(MAX_ITEMS - 1L),
                                Stream.of("and " + (all.size() - MAX_ITEMS + 1) + " more"))
                        .toList();
        return shown.isEmpty()
                ? this
                : rich(
                        label,
                        length -> RichTextListElement.builder()
                                .style("bullet")
                                .elements(shown.stream()
                                        .<RichTextElement>map(item -> section(text(item, length)))
                                        .toList())
                                .build());
    }

    public Card code(String label, String code) {
        String shown = safe(code).stripTrailing();
        return shown.isEmpty()
                ? this
                : rich(
                        label,
                        length -> RichTextPreformattedElement.builder()
                                .elements(List.of(text(shown, Math.min(MAX_TEXT, length * CODE_SHARE))))
                                .build());
    }

    /** Only for addresses of ours or the forge's. */
    public Card link(String label, String url) {
        if (isLinkable(url)) {
            foot.add(Blocks.richText(block -> block.elements(List.of(section(
                    RichTextSectionElement.Link.builder().url(url).text(label).build())))));
        }
        return this;
    }

    public Card buttons(List<Button> buttons) {
        List<BlockElement> elements = buttons.stream()
                .filter(button -> button.look() != Button.Look.LINK || isLinkable(button.value()))
                .map(this::draw)
                .toList();
        if (!elements.isEmpty()) {
            foot.add(Blocks.actions(elements));
        }
        return this;
    }

    public Card footnote(String text) {
        foot.add(Blocks.context(List.of(plain(text, 400))));
        return this;
    }

    /** When it is too large the longest texts give way first, so that one long log does not push out the proof. */
    public Post post(String notification) {
        int count = Math.min(parts.size(), MAX_PARTS);
        int length = MAX_TEXT;
        String blocks = blocks(count, length);
        while (blocks.length() > MAX_JSON && count > 0) {
            if (length > MIN_TEXT * 10 || (count == 1 && length > MIN_TEXT)) {
                length = length * 3 / 4;
            } else {
                count--;
            }
            blocks = blocks(count, length);
        }
        return new Post(Inert.plain(disclosure.apply(notification), 300), blocks);
    }

    private String blocks(int count, int length) {
        List<LayoutBlock> blocks = new ArrayList<>();
        parts.stream().limit(count).forEach(part -> blocks.add(part.apply(length)));
        if (count < parts.size()) {
            blocks.add(Blocks.context(List.of(plain("There is more than Slack can show.", 100))));
        }
        blocks.addAll(foot);
        return GSON.toJson(blocks);
    }

    private BlockElement draw(Button button) {
        ButtonElement element = ButtonElement.builder()
                .actionId(button.action())
                .text(plain(button.label(), 75))
                .build();
        if (button.look() == Button.Look.LINK) {
            element.setUrl(button.value());
        } else {
            element.setValue(button.value());
            element.setStyle(
                    button.look() == Button.Look.PLAIN
                            ? null
                            : button.look().name().toLowerCase(Locale.ROOT));
        }
        if (!button.question().isEmpty()) {
            element.setConfirm(ConfirmationDialogObject.builder()
                    .title(plain(button.label(), 100))
                    .text(plain(button.question(), 300))
                    .confirm(plain(button.label(), 30))
                    .deny(plain("Cancel", 30))
                    .build());
        }
        return element;
    }

    private Card rich(String label, IntFunction<BlockElement> body) {
        String title = safe(label).strip();
        return add(length -> Blocks.richText(block -> block.elements(
                title.isEmpty() ? List.of(body.apply(length)) : List.of(section(bold(title)), body.apply(length)))));
    }

    private Card add(IntFunction<LayoutBlock> part) {
        parts.add(part);
        return this;
    }

    private String safe(String text) {
        return Inert.rich(disclosure.apply(text));
    }

    private PlainTextObject plain(String text, int length) {
        return new PlainTextObject(Inert.plain(disclosure.apply(text), length), false);
    }

    private static boolean isLinkable(String url) {
        return url.length() <= MAX_URL && url.matches("https?://[^\\s<>|]+");
    }

    private static RichTextSectionElement section(RichTextElement element) {
        return RichTextSectionElement.builder().elements(List.of(element)).build();
    }

    private static RichTextSectionElement.Text text(String text, int length) {
        return RichTextSectionElement.Text.builder()
                .text(Inert.cut(text, length))
                .build();
    }

    private static RichTextElement bold(String label) {
        RichTextSectionElement.Text text = text(label, 150);
        text.setStyle(RichTextSectionElement.TextStyle.builder().bold(true).build());
        return text;
    }
}
