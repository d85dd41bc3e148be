/**
 * The parts of Restcomm's wide interfaces that this container does not offer. Each method here
 * throws, so a new use of one shows at once. What is offered is in the subclasses.
 */
package org.locsip.container.restcomm.unsupported;
