package spmvm.input.option;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.NameTransformer;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import spmvm.format.Format;
import spmvm.machine.io.Json;

/** Each option is a field of its record, with null where it does not apply. */
final class SettingsJson {
    private static final String CHOICES = "choices";
    private static final String ASKED = "asked";
    private static final List<Option<?>> OF_METHOD = Options.withRole(Option.Role.METHOD);

    private SettingsJson() {}

    static final class MethodWriting extends JsonSerializer<Method> {
        @Override
        public void serialize(Method method, JsonGenerator out, SerializerProvider provider) throws IOException {
            out.writeObject(fields(OF_METHOD.stream(), method.options().values()));
        }
    }

    static final class MethodReading extends JsonDeserializer<Method> {
        @Override
        public Method deserialize(JsonParser in, DeserializationContext context) throws IOException {
            return new Method(new Settings(read(context.readTree(in), OF_METHOD, false, context), Map.of()));
        }
    }

    /** Numbers, booleans and lists stay what they are, and all else is written by its name. */
    private static ObjectNode fields(Stream<Option<?>> options, Map<Option<?>, Object> values) {
        ObjectNode fields = JsonNodeFactory.instance.objectNode();
        options.forEach(option -> {
            Object value = values.get(option);
            fields.set(
                    option.key(),
                    Json.tree(value instanceof Enum<?> || value instanceof Format ? value.toString() : value));
        });
        return fields;
    }

    private static Map<Option<?>, Object> read(
            JsonNode fields, List<Option<?>> options, boolean takesWords, DeserializationContext context)
            throws IOException {
        Map<Option<?>, Object> values = new HashMap<>();
        for (Option<?> option : options) {
            JsonNode field = fields.path(option.key());
            List<?> constants = option.values().constants();
            if (field.isArray()) {
                values.put(option, field.valueStream().map(JsonNode::asText).toList());
            } else if (field.isTextual() && (takesWords || !constants.isEmpty())) {
                values.put(
                        option,
                        constants.stream()
                                .<Object>map(each -> each)
                                .filter(each -> each.toString().equals(field.asText()))
                                .findFirst()
                                .orElse(field.asText()));
            } else if (fields.hasNonNull(option.key())) {
                values.put(
                        option, context.readTreeAsValue(field, option.values().type()));
            }
        }
        return values;
    }

    static final class Writing extends JsonSerializer<Settings> {
        @Override
        public boolean isUnwrappingSerializer() {
            return true;
        }

        @Override
        public void serialize(Settings settings, JsonGenerator out, SerializerProvider provider) throws IOException {
            List<Option<?>> options = Options.OF_RECORD;
            ObjectNode record = fields(options.stream().filter(option -> !option.isOnlyAChoice()), settings.values());
            options.forEach(option -> option.autoKey()
                    .ifPresent(key -> record.put(
                            key,
                            Optional.ofNullable(settings.askedFor(option))
                                    .map(Option.AUTO::equals)
                                    .orElse(null))));
            record.set(
                    CHOICES,
                    fields(
                            options.stream().filter(option -> option.choice().isPresent() && settings.has(option)),
                            settings.values()));
            record.set(ASKED, fields(options.stream().filter(settings.asked()::containsKey), settings.asked()));
            for (Map.Entry<String, JsonNode> field : record.properties()) {
                provider.defaultSerializeField(field.getKey(), field.getValue(), out);
            }
        }
    }

    static final class Reading extends JsonDeserializer<Settings> {
        /** Jackson takes another instance as the sign that unwrapping is supported. */
        @Override
        public JsonDeserializer<Settings> unwrappingDeserializer(NameTransformer names) {
            return new Reading();
        }

        @Override
        public Settings deserialize(JsonParser in, DeserializationContext context) throws IOException {
            JsonNode record = context.readTree(in);
            Map<Option<?>, Object> values = read(record, Options.OF_RECORD, false, context);
            values.putAll(read(record.path(CHOICES), Options.OF_RECORD, false, context));
            return new Settings(values, read(record.path(ASKED), Options.OF_RECORD, true, context));
        }
    }
}
