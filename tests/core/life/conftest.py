import pytest

from fleetready import NoAnswerError


@pytest.fixture
def refusal():
    """Call a function that must have no answer, and give its reason and facts."""

    def call(function, *arguments, **options):
        with pytest.raises(NoAnswerError) as caught:
            function(*arguments, **options)
        return caught.value.reason, caught.value.facts

    return call
