package org.restcomm.commons.statistics.reporter;

import com.codahale.metrics.MetricRegistry;
import java.util.concurrent.TimeUnit;

/**
 * Takes the place of Restcomm's class of this name, which posts usage figures to an outside host.
 * The dispatcher starts it unconditionally, so it is replaced by one that does nothing.
 */
public final class RestcommStatsReporter {

  public static RestcommStatsReporter getRestcommStatsReporter() {
    return new RestcommStatsReporter();
  }

  public static MetricRegistry getMetricRegistry() {
    return new MetricRegistry();
  }

  public void setRemoteServer(String server) {}

  public void setProjectName(String name) {}

  public void setProjectType(String type) {}

  public void setVersion(String version) {}

  public void start(long period, TimeUnit unit) {}

  public void stop() {}
}
