"""The paper's two open questions: Ann = Ann^1, and Ann = Mom after localisation."""
