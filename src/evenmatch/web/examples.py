"""The files behind "try an example"."""

from evenmatch.web.plan import File, Plan

_MENTEES = """Name,1st choice,2nd choice,3rd choice,4th choice
Ana,Priya,Quinn,Rosa,Sam
Ben,Quinn,Priya,Sam,Rosa
Chloe,Rosa,Sam,Priya,Quinn
Dev,Sam,Rosa,Quinn,Priya
"""
_MENTORS = """Name,1st choice,2nd choice,3rd choice,4th choice
Priya,Dev,Chloe,Ben,Ana
Quinn,Chloe,Dev,Ana,Ben
Rosa,Ben,Ana,Dev,Chloe
Sam,Ana,Ben,Chloe,Dev
"""
_STUDENTS = """Timestamp,Name,1st choice,2nd choice,3rd choice
2026/09/14 9:00,Ana,Robots,Bridges,Maps
2026/09/14 9:05,Ben,Robots,Drones,Maps
2026/09/14 9:20,Chloe,Drones,Robots,Bridges
2026/09/14 9:31,Dev,Robots,Drones,Bridges
2026/09/14 9:40,Eli,Robots,Bridges,Drones
2026/09/14 9:44,Fay,Bridges,Robots,Maps
2026/09/14 9:58,Gus,Drones,Bridges,Maps
2026/09/15 8:02,Ben,Drones,Robots,Maps
"""
_PROJECTS = "Project,Seats\nRobots,2\nDrones,2\nBridges,2\nMaps,2\n"
_EXAMPLES = {
    "mentors": {"left": ("mentees.csv", _MENTEES), "right": ("mentors.csv", _MENTORS)},
    "projects": {"left": ("students.csv", _STUDENTS), "capacities": ("projects.csv", _PROJECTS)},
}


def example(name: str) -> Plan:
    plan = Plan()
    for role, (file, text) in _EXAMPLES.get(name, _EXAMPLES["mentors"]).items():
        plan = plan.with_argument(File(file, text.encode(), role))
    return plan
