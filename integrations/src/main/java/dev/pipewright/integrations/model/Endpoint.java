package dev.pipewright.integrations.model;

import static java.util.Objects.requireNonNullElse;

import dev.langchain4j.model.anthropic.AnthropicChatModel;
import dev.langchain4j.model.chat.ChatModel;
import dev.langchain4j.model.ollama.OllamaChatModel;
import dev.langchain4j.model.openai.OpenAiChatModel;
import dev.langchain4j.model.openai.OpenAiResponsesChatModel;
import dev.pipewright.events.BadInputException;
import dev.pipewright.integrations.text.Words;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One model at one provider, as the environment names it. */
record Endpoint(
        Provider provider,
        String model,
        String url,
        @Nullable String key,
        int replyTokens,
        int contextTokens) {
    /** The providers' own models think before they answer, which counts as part of the reply. */
    private static final int THINKING_REPLY_TOKENS = 16_000;

    enum Provider {
        OPENAI(ModelSetting.PIPEWRIGHT_MODEL_OPENAI_URL, ModelSetting.PIPEWRIGHT_MODEL_OPENAI_KEY),
        ANTHROPIC(ModelSetting.PIPEWRIGHT_MODEL_ANTHROPIC_URL, ModelSetting.PIPEWRIGHT_MODEL_ANTHROPIC_KEY),
        OLLAMA(ModelSetting.PIPEWRIGHT_MODEL_OLLAMA_URL, null);

        private final ModelSetting url;
        private final @Nullable ModelSetting key;

        Provider(ModelSetting url, @Nullable ModelSetting key) {
            this.url = url;
            this.key = key;
        }
    }

    /** {@code choice} is the value of {@code setting}: a provider, a colon and the model's name. */
    static Endpoint of(ModelSetting setting, String choice, Map<String, String> environment) {
        if (!choice.matches("(?i)(openai|anthropic|ollama):\\S+")) {
            throw new BadInputException("%s must be openai:NAME, anthropic:NAME, ollama:NAME or none, not '%s'"
                    .formatted(setting, Words.oneLine(choice)));
        }
        String[] parts = choice.split(":", 2);
        Provider provider = Provider.valueOf(parts[0].toUpperCase(Locale.ROOT));
        String url = provider.url.in(environment).orElseThrow().replaceFirst("/+$", "");
        if (!isWebAddress(url)) {
            throw new BadInputException(
                    provider.url + " must be an http:// or https:// address with no user or query, such as "
                            + provider.url.fallback());
        }
        Optional<String> key = Optional.ofNullable(provider.key).flatMap(variable -> variable.in(environment));
        if (key.isEmpty() && provider.key != null && url.equals(provider.url.fallback())) {
            throw new BadInputException(setting + " names " + choice + ", which needs " + provider.key);
        }
        if (key.filter(value -> !value.matches("\\p{Graph}+")).isPresent()) {
            throw new BadInputException(provider.key + " holds a space or a character that no key has");
        }
        ModelSetting limit = ModelSetting.PIPEWRIGHT_MODEL_REPLY_TOKENS;
        boolean wantsRoom = environment.getOrDefault(limit.name(), "").isBlank() && isProvidersOwn(url);
        return new Endpoint(
                provider,
                parts[1],
                url,
                key.orElse(null),
                wantsRoom ? THINKING_REPLY_TOKENS : limit.number(environment),
                ModelSetting.PIPEWRIGHT_MODEL_CONTEXT_TOKENS.number(environment));
    }

    private static boolean isWebAddress(String url) {
        try {
            return url.matches("(?i)https?://[^@?#]+") && URI.create(url).getHost() != null;
        } catch (IllegalArgumentException e) {
            return false;
        }
    }

    private static boolean isProvidersOwn(String url) {
        return url.matches("https://[^/]*(openai|azure|anthropic)\\.com/.*");
    }

    OpenAiStyle likelyStyle() {
        return isProvidersOwn(url) ? OpenAiStyle.MAX_COMPLETION_TOKENS : OpenAiStyle.MAX_TOKENS;
    }

    /** Only {@link PatientHttp} tries again: langchain4j would ignore Retry-After and the time limit. */
    ChatModel client(PatientHttp http, OpenAiStyle style) {
        return switch (provider) {
            case OPENAI -> style == OpenAiStyle.RESPONSES ? responses(http) : completions(http, style);
            case ANTHROPIC ->
                AnthropicChatModel.builder()
                        .httpClientBuilder(http)
                        .baseUrl(url + "/")
                        .apiKey(requireNonNullElse(key, "none"))
                        .modelName(model)
                        .maxTokens(replyTokens)
                        .maxRetries(0)
                        .build();
            // Ollama silently cuts a conversation to its small default window.
            case OLLAMA ->
                OllamaChatModel.builder()
                        .httpClientBuilder(http)
                        .baseUrl(url)
                        .modelName(model)
                        .numPredict(replyTokens)
                        .numCtx(3 * contextTokens + replyTokens)
                        .maxRetries(0)
                        .build();
        };
    }

    private ChatModel completions(PatientHttp http, OpenAiStyle style) {
        var client = OpenAiChatModel.builder()
                .httpClientBuilder(http)
                .baseUrl(url)
                .apiKey(key)
                .modelName(model)
                .maxRetries(0);
        return (style == OpenAiStyle.MAX_TOKENS
                        ? client.maxTokens(replyTokens)
                        : client.maxCompletionTokens(replyTokens))
                .build();
    }

    /** Unless told otherwise, this API stores the conversation. */
    private ChatModel responses(PatientHttp http) {
        return OpenAiResponsesChatModel.builder()
                .httpClientBuilder(http)
                .baseUrl(url)
                .apiKey(key)
                .modelName(model)
                .maxOutputTokens(replyTokens)
                .store(false)
                .strictTools(false)
                .include(List.of("reasoning.encrypted_content"))
                .build();
    }

    /** Leaves out the key. */
    @Override
    public String toString() {
        return provider.name().toLowerCase(Locale.ROOT) + ":" + model;
    }
}
