from .candidates import Candidates as Candidates, everywhere as everywhere, throughout as throughout
from .proposals import Proposal as Proposal, Quota as Quota, Shortlister as Shortlister
