package org.locsip.server.setup;

import io.micrometer.core.instrument.MeterRegistry;
import java.time.Clock;
import java.util.function.Consumer;
import org.locsip.location.xml.SafeXml;
import org.locsip.settings.Settings;

/**
 * What each part of the server is started with.
 *
 * @param closing takes what must be closed when the server stops, in reverse order
 */
public record ServerContext(
    Settings settings,
    SafeXml xml,
    Clock clock,
    MeterRegistry meters,
    Consumer<AutoCloseable> closing) {

  /** The resource, which the server will close when it stops. */
  public <T extends AutoCloseable> T keep(T resource) {
    closing.accept(resource);
    return resource;
  }
}
