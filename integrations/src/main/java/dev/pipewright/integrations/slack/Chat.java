package dev.pipewright.integrations.slack;

import com.slack.api.methods.response.chat.ChatPostMessageResponse;
import com.slack.api.model.Conversation;
import com.slack.api.model.ConversationType;
import com.slack.api.model.Message;
import com.slack.api.model.ResponseMetadata;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The bot's messages. Each carries a hidden marker, by which it is found when the answer to posting it was lost. */
public record Chat(SlackApi api) {
    private static final String MARKER_TYPE = "pipewright_message";
    private static final int PAGE = 200;
    /** Slack's clock is not ours. */
    private static final Duration CLOCK_SKEW = Duration.ofMinutes(5);

    /** {@code channel} is an id. */
    public record Posted(String channel, String ts) {}

    private record Page<T>(
            @Nullable List<T> items, @Nullable ResponseMetadata more) {}

    /** {@code channel} is a name or an id; {@code thread} is the parent's timestamp, or null. */
    public Posted post(String channel, @Nullable String thread, String marker, Post post) {
        ChatPostMessageResponse answer = api.call(methods -> methods.chatPostMessage(request -> request.channel(channel)
                .threadTs(thread)
                .text(post.text())
                .blocksAsString(post.blocks())
                .metadata(metadata(marker))
                .mrkdwn(false)
                .parse("none")
                .unfurlLinks(false)
                .unfurlMedia(false)));
        return new Posted(answer.getChannel(), answer.getTs());
    }

    public void update(Posted message, String marker, Post post) {
        api.call(methods -> methods.chatUpdate(request -> request.channel(message.channel())
                .ts(message.ts())
                .text(post.text())
                .blocksAsString(post.blocks())
                .metadata(metadata(marker))
                .parse("none")));
    }

    /** Seen by this person alone. */
    public void whisper(String channel, String user, Post post) {
        api.call(methods -> methods.chatPostEphemeral(
                request -> request.channel(channel).user(user).text(post.text()).blocksAsString(post.blocks())));
    }

    /** Our own message with this marker, if one was posted since then. */
    public Optional<Posted> find(String channel, @Nullable String thread, String marker, Instant since) {
        Optional<String> found = thread == null ? joined(channel) : Optional.of(channel);
        if (found.isEmpty()) {
            return Optional.empty();
        }
        String id = found.get();
        String bot = api.call(methods -> methods.authTest(request -> request)).getBotId();
        String oldest = Long.toString(since.minus(CLOCK_SKEW).getEpochSecond());
        return first(
                        cursor -> thread == null ? history(id, oldest, cursor) : replies(id, thread, cursor),
                        (Message message) -> Objects.equals(bot, message.getBotId())
                                && metadata(marker).equals(message.getMetadata()))
                .map(message -> new Posted(id, message.getTs()));
    }

    /** The id of the channel with this name or id, if the bot is a member. */
    Optional<String> joined(String channel) {
        String name = channel.replaceFirst("^#", "");
        return first(this::memberships, one -> name.equals(one.getId()) || name.equalsIgnoreCase(one.getName()))
                .map(Conversation::getId);
    }

    private Page<Conversation> memberships(String cursor) {
        var answer = api.call(methods -> methods.usersConversations(
                request -> request.types(List.of(ConversationType.PUBLIC_CHANNEL, ConversationType.PRIVATE_CHANNEL))
                        .excludeArchived(true)
                        .limit(PAGE)
                        .cursor(cursor)));
        return new Page<>(answer.getChannels(), answer.getResponseMetadata());
    }

    private Page<Message> history(String channel, String oldest, String cursor) {
        var answer = api.call(methods -> methods.conversationsHistory(request -> request.channel(channel)
                .oldest(oldest)
                .includeAllMetadata(true)
                .limit(PAGE)
                .cursor(cursor)));
        return new Page<>(answer.getMessages(), answer.getResponseMetadata());
    }

    private Page<Message> replies(String channel, String thread, String cursor) {
        var answer = api.call(methods -> methods.conversationsReplies(request -> request.channel(channel)
                .ts(thread)
                .includeAllMetadata(true)
                .limit(PAGE)
                .cursor(cursor)));
        return new Page<>(answer.getMessages(), answer.getResponseMetadata());
    }

    private static <T> Optional<T> first(Function<String, Page<T>> pages, Predicate<T> wanted) {
        String cursor = "";
        do {
            Page<T> page = pages.apply(cursor);
            Optional<T> found = Stream.ofNullable(page.items())
                    .flatMap(List::stream)
                    .filter(wanted)
                    .findFirst();
            if (found.isPresent()) {
                return found;
            }
            cursor = Optional.ofNullable(page.more())
                    .map(ResponseMetadata::getNextCursor)
                    .orElse("");
        } while (!cursor.isEmpty());
        return Optional.empty();
    }

    private static Message.Metadata metadata(String marker) {
        return Message.Metadata.builder()
                .eventType(MARKER_TYPE)
                .eventPayload(Map.of("marker", marker))
                .build();
    }
}
