"""`dmod symmetries`: the classes of equivalent sectors."""

from loesersabbah.cli.frame import computation
from loesersabbah.cli.inputs import announce_project, on_project
from mellin.families.projects import Project
from mellin.symmetries.listing import Symmetries, sector_symmetries


@computation
@on_project
def command(project: Project, seed: int) -> Symmetries:
    """List the equivalent sectors and their maps, across all families of a Kira project."""
    announce_project(project)
    return sector_symmetries(project)
