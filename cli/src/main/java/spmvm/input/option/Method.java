package spmvm.input.option;

import com.fasterxml.jackson.databind.annotation.JsonDeserialize;
import com.fasterxml.jackson.databind.annotation.JsonSerialize;
import java.util.List;

/** The options that shape a record's figures without being part of its configuration. */
@JsonSerialize(using = SettingsJson.MethodWriting.class)
@JsonDeserialize(using = SettingsJson.MethodReading.class)
public record Method(Settings options) {
    public List<String> baselines() {
        return options.getAll(Options.BASELINES);
    }
}
