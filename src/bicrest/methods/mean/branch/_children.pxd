from bicrest.methods.mean._node cimport Goal, Node
from bicrest.methods.mean.bound._bound cimport Bound
from bicrest.methods.mean.bound._tuner cimport Tuner

cdef list[Node] split_open(Node node, Node twin, Goal* goal, Bound bound, Tuner tuner)
cdef list[Node] split_components(Node node, Node twin, int[::1] labels)
cdef list[Node] split_interval(Node node, Node twin, Goal* goal)
