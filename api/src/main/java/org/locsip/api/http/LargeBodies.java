package org.locsip.api.http;

import io.undertow.servlet.ServletExtension;
import io.undertow.servlet.api.DeploymentInfo;
import jakarta.servlet.ServletContext;

/**
 * Lifts the listener's limit of 10 MiB for {@code /api/v1} alone, where {@link BodyReader} has its
 * own limit. Undertow applies its limit before any servlet or filter runs.
 */
public final class LargeBodies implements ServletExtension {
  @Override
  public void handleDeployment(DeploymentInfo deployment, ServletContext context) {
    deployment.addInitialHandlerChainWrapper(
        next ->
            exchange -> {
              if (exchange.getRelativePath().startsWith("/v1/")
                  && exchange.isRequestChannelAvailable()) {
                exchange.setMaxEntitySize(Long.MAX_VALUE);
              }
              next.handleRequest(exchange);
            });
  }
}
