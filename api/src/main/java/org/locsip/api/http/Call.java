package org.locsip.api.http;

import java.util.concurrent.Executor;
import org.locsip.accounts.Application;

/**
 * An admitted request.
 *
 * @param body empty if it has none
 * @param workers where to go on after the engine's answer, since its threads serve the Targets
 */
@SuppressWarnings("ArrayRecordComponent") // A body can be large, and is never compared.
public record Call(Application application, byte[] body, String address, Executor workers) {}
